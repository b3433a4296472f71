package dev.gatehouse.upload;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

import jakarta.servlet.ServletInputStream;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.Part;
import org.jspecify.annotations.Nullable;

import org.springframework.util.Assert;

import dev.gatehouse.Stage;
import dev.gatehouse.internal.body.Charsets;
import dev.gatehouse.internal.body.ContentRequest;
import dev.gatehouse.internal.body.ContentType;
import dev.gatehouse.internal.body.GuardedInputStream;
import dev.gatehouse.internal.body.MultipartHandover;
import dev.gatehouse.internal.body.Refusals;
import dev.gatehouse.internal.body.WireSource;
import dev.gatehouse.internal.exchange.Exchange;

/**
 * A multipart request whose parts are read here, when first needed. A server's own parser
 * has one set of limits for all routes, and reads past any wrapper.
 */
final class UploadRequest extends ContentRequest {

	private final ContentType type;

	private final UploadRules rules;

	private final MultipartHandover handover;

	private final WireSource wire;

	private @Nullable GuardedInputStream stream;

	private @Nullable Upload upload;

	private @Nullable RuntimeException failure;

	UploadRequest(HttpServletRequest request, HttpServletResponse response, Refusals refusals, ContentType type,
			UploadRules rules, MultipartHandover handover) {
		super(request, response, refusals);
		this.type = type;
		this.rules = rules;
		this.handover = handover;
		this.wire = new WireSource(request, Stage.UPLOAD);
		remember(Map.of());
	}

	@Override
	public ServletInputStream getInputStream() {
		if (this.stream == null) {
			this.stream = new GuardedInputStream(this, this.wire, this.rules.request().guard(this.wire));
		}
		return this.stream;
	}

	@Override
	public Collection<Part> getParts() throws IOException {
		try {
			return upload().parts();
		}
		catch (UncheckedIOException ex) {
			throw ex.getCause();
		}
	}

	@Override
	public @Nullable Part getPart(String name) throws IOException {
		return getParts().stream().filter((part) -> part.getName().equals(name)).findFirst().orElse(null);
	}

	@Override
	protected Map<String, List<String>> contentParameters() {
		withhold(this.wire);
		// An application that streams the body itself must find it unread.
		boolean parse = this.upload != null || this.failure != null
				|| (this.stream == null && this.rules.boot().enabled());
		return parse ? upload().fields() : Map.of();
	}

	@Override
	protected void review(Map<String, List<String>> parameters) {
		this.handover.review(parameters);
	}

	private Upload upload() {
		if (this.failure != null) {
			throw this.failure;
		}
		if (this.upload == null) {
			try {
				this.upload = read();
				remember(this.upload.fields());
			}
			catch (IOException | RuntimeException ex) {
				this.failure = (ex instanceof IOException io) ? new UncheckedIOException(io) : (RuntimeException) ex;
				throw this.failure;
			}
		}
		return this.upload;
	}

	private Upload read() throws IOException {
		Charset charset = Charsets.named(this.type.parameter("charset"),
				Charsets.named(getCharacterEncoding(), StandardCharsets.UTF_8, Stage.UPLOAD), Stage.UPLOAD);
		Upload upload = new Upload(this.rules, this.rules.boot().directory(getServletContext()), charset);
		Exchange exchange = Exchange.of(this);
		exchange.onComplete((outcome) -> upload.delete());
		boolean untouched = this.stream == null;
		boolean kept = false;
		try {
			boolean empty = !upload.read(new MultipartReader(getInputStream(), this.type.parameter("boundary")));
			Assert.state(!empty || !untouched || getContentLengthLong() <= 0,
					"A filter ahead of Gatehouse's upload stage has read the request's parameters or body. "
							+ "Give it an order after Stage.UPLOAD.");
			// Where the handler reads only files, nobody else would.
			this.handover.review(new LinkedHashMap<>(upload.fields()));
			kept = !exchange.isComplete();
			return upload;
		}
		finally {
			if (!kept) {
				upload.delete();
			}
		}
	}

}
