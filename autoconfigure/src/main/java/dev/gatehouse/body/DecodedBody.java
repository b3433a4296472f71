package dev.gatehouse.body;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Collection;
import java.util.List;
import java.util.Map;

import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.Part;
import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpHeaders;
import org.springframework.util.Assert;

import dev.gatehouse.internal.body.BodyRefusals;
import dev.gatehouse.internal.body.ByteSource;
import dev.gatehouse.internal.body.ContentType;
import dev.gatehouse.internal.body.GuardedContent;
import dev.gatehouse.internal.body.GuardedInputStream;
import dev.gatehouse.internal.body.InputLimit;
import dev.gatehouse.internal.exchange.Exchange;

/**
 * One request's body under a route's rules: inflated, counted and, if it is text,
 * checked. Its headers describe it as the application will read it, since converters
 * trust them: Spring's read no further than Content-Length.
 */
class DecodedBody extends GuardedContent {

	final BodyRules rules;

	private final BodyHeaders headers;

	private @Nullable TextSource text;

	private byte @Nullable [] kept;

	DecodedBody(HttpServletRequest request, HttpServletResponse response, BodyRefusals refusals, BodyRules rules,
			BodyHeaders headers) {
		super(request, response, refusals, rules.limit());
		this.rules = rules;
		this.headers = headers;
	}

	/**
	 * Compression makes random bytes a little larger. Past that, a body is padding that
	 * could go on for ever without inflating to anything.
	 */
	@Override
	protected long wireAllowance(long limit) {
		return (this.headers.coding() != null) ? Math.max(limit, limit + limit / 64 + 1024) : limit;
	}

	@Override
	protected ByteSource source() {
		ByteSource source = (this.kept != null) ? ByteSource.of(this.kept) : inflated();
		if (!this.rules.isText(this.headers.type())) {
			return source;
		}
		JsonShape json = this.headers.type().isJson() ? new JsonShape(this.rules.maxDepth(), this.rules.strictJson())
				: null;
		this.text = new TextSource(source, charset(), json,
				(this.headers.coding() != null) ? -1 : this.wire.declaredLength());
		return this.text;
	}

	private ByteSource inflated() {
		boolean accepted = this.rules.accepts(this.headers.type());
		ByteSource sent = (buffer, offset, length) -> {

			checkSize();
			int count = this.wire.read(buffer, offset, length);
			if (count > 0 && !accepted) {
				throw this.rules.unsupportedType();
			}
			return count;
		};
		ContentCoding coding = this.headers.coding();
		return limited((coding != null) ? coding.inflate(sent, Exchange.of(this.request)) : sent);
	}

	/**
	 * Read all the inflated bytes, and keep them for whoever reads the body next.
	 */
	byte[] keep() throws IOException {
		this.kept = readAll(inflated(), this.headers.type().isForm() ? this.rules.formLimit() : limit());
		return this.kept;
	}

	/**
	 * Read into memory, which grows with what arrives and not with what is promised.
	 */
	static byte[] readAll(ByteSource source, InputLimit limit) throws IOException {
		InputLimit bound = limit.withMax(Math.min(limit.max(), InputLimit.MAX_IN_MEMORY));
		ByteArrayOutputStream all = new ByteArrayOutputStream();
		byte[] buffer = new byte[4096];
		for (int count = 0; count >= 0; count = source.read(buffer, 0, buffer.length)) {
			bound.check(all.size() + count);
			all.write(buffer, 0, count);
		}
		return all.toByteArray();
	}

	Charset charset() {
		return this.headers.charset(this.request);
	}

	@Override
	public @Nullable Charset defaultCharset() {
		return this.headers.assumed();
	}

	@Override
	protected @Nullable Map<String, List<String>> fields() throws IOException {
		ContentType type = this.headers.type();
		if (!type.isMultipart() && type.essence().contains("form")) {
			// A server may see a form in a malformed type, and read it past the limit.
			this.wire.withhold();
		}
		return super.fields();
	}

	@Override
	public boolean reviewsParameters() {
		return !this.rules.parameters().allowsDuplicates();
	}

	@Override
	public void review(Map<String, List<String>> parameters) {
		this.rules.parameters().review(parameters);
	}

	@Override
	protected @Nullable Collection<Part> parts() throws IOException, ServletException {
		Collection<Part> parts = super.parts();
		if (parts == null && this.headers.type().isMultipart()) {
			// The upload stage is off, and the server reads from its own stream.
			Assert.state(this.kept == null, "The parts of a verified body need the upload stage");
			if (this.headers.coding() != null) {
				throw ContentCoding.unsupported(false);
			}
		}
		return parts;
	}

	@Override
	protected @Nullable Charset encoding() {
		return (this.headers.type().isForm() || this.rules.isText(this.headers.type())) ? StandardCharsets.UTF_8 : null;
	}

	@Override
	protected @Nullable List<String> header(String name) {
		if (HttpHeaders.CONTENT_TYPE.equalsIgnoreCase(name)) {
			return this.headers.declaresOtherThanUtf8() ? List.of(this.headers.type().inUtf8()) : null;
		}
		if (HttpHeaders.CONTENT_ENCODING.equalsIgnoreCase(name)) {
			return (this.headers.coding() != null || this.headers.declaresOtherThanUtf8()) ? List.of() : null;
		}
		if (HttpHeaders.CONTENT_LENGTH.equalsIgnoreCase(name)) {
			return hidesLength() ? List.of() : null;
		}
		// With neither this nor a length, the request would seem to have no body.
		return (HttpHeaders.TRANSFER_ENCODING.equalsIgnoreCase(name) && hidesLength()) ? List.of("chunked") : null;
	}

	private boolean hidesLength() {
		return this.wire.declaredLength() > 0
				&& (this.headers.coding() != null || this.headers.declaresOtherThanUtf8() || isRewritten());
	}

	/**
	 * Whether the application gets other bytes than were sent, compression aside.
	 */
	boolean isRewritten() {
		GuardedInputStream stream = stream();
		if (this.text != null && !this.text.hasBegun()) {
			// Only the first bytes can tell.
			stream.lookAhead();
		}
		return this.text != null && this.text.isRewritten();
	}

}
