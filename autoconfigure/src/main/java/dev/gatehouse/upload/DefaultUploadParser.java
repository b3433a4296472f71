package dev.gatehouse.upload;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.Part;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.util.unit.DataSize;

import dev.gatehouse.ProblemException;
import dev.gatehouse.Stage;
import dev.gatehouse.internal.body.ContentType;
import dev.gatehouse.internal.body.GuardedContent;
import dev.gatehouse.internal.body.GuardedInputStream;
import dev.gatehouse.internal.body.InputLimit;
import dev.gatehouse.internal.body.MemoizedRead;
import dev.gatehouse.internal.body.UploadParser;
import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.problem.StageRefusal;
import dev.gatehouse.internal.server.MultipartParser;

/**
 * A multipart body, fed to the server's own parser when the server would parse it. Left
 * to itself, that parser has one set of limits for all routes and reads past any wrapper.
 */
final class DefaultUploadParser implements UploadParser {

	private static final Logger logger = LoggerFactory.getLogger(DefaultUploadParser.class);

	/** As much as Tomcat itself takes as parameters. */
	private static final long FIELDS_AT_ANY_RATIO = DataSize.ofMegabytes(2).toBytes();

	private static final int MAX_RATIO = 100;

	private final HttpServletRequest request;

	private final GuardedContent content;

	private final UploadRules rules;

	private final boolean formData;

	private final MemoizedRead<Collection<Part>> parts = new MemoizedRead<>(this::read);

	private final MemoizedRead<Map<String, List<String>>> fields = new MemoizedRead<>(this::decode);

	private @Nullable MultipartParser parser;

	private List<Part> stored = List.of();

	private Collection<Part> accepted = List.of();

	DefaultUploadParser(GuardedContent content, UploadRules rules) {
		this.request = content.getRequest();
		this.content = content;
		this.formData = ContentType.of(this.request.getContentType())
			.essence()
			.equals(MediaType.MULTIPART_FORM_DATA_VALUE);
		this.parser = content.wire().server().multipartParser(this.request);
		this.rules = rules.forServlet(this.parser);
		content.setLimit(this.rules.request());
	}

	@Override
	public Map<String, List<String>> fields() throws IOException {
		if (this.parser == null) {
			return Map.of();
		}
		this.content.wire().withhold();
		// An application that streams the body itself must find it unread.
		return (!this.stored.isEmpty() || this.fields.isDone() || (this.formData && this.content.mayParse()))
				? this.fields.get() : Map.of();
	}

	@Override
	public Collection<Part> parts() throws IOException, ServletException {
		if (this.parser == null) {
			// A forward may have led to a servlet that takes parts.
			this.parser = this.content.wire().server().multipartParser(this.request);
		}
		if (this.parser == null && !this.parts.isDone()) {
			// The server refuses in its own way, unless it is one that lends no parser.
			this.request.getParts();
		}
		if (!this.parts.isDone() && this.content.wire().server().parsesBesideStream()
				&& this.content.stream().hasBegun()) {
			throw new ServletException("The parts cannot be parsed, because the request's stream has been read from");
		}
		Collection<Part> parts = this.parts.get();
		if (this.content.reviewsParameters()) {
			// Where the handler reads only files, nobody else would.
			this.content.review(new LinkedHashMap<>(this.fields.get()));
		}
		return parts;
	}

	@Override
	public void checkFileSizes() {
		InputLimit limit = this.rules.file(this.request);
		this.accepted.stream()
			.filter(PartCounts::isFile)
			.forEach((file) -> PartStore.checkSize(file, file.getSize(), limit));
	}

	private Map<String, List<String>> decode() throws IOException {
		this.parts.get();
		InputLimit limit = this.rules.fieldsSize();
		if (limit.isDefault()) {
			// Otherwise a few compressed kilobytes would take megabytes of heap.
			long affordable = Math.max(FIELDS_AT_ANY_RATIO, MAX_RATIO * this.content.wire().count());
			limit.withDefault(affordable)
				.check(this.stored.stream()
					.filter((part) -> part.getSubmittedFileName() == null)
					.mapToLong(Part::getSize)
					.sum());
		}
		// The fields of parts that the server has parsed are among its parameters.
		return decoder().fields(this.stored);
	}

	private PartDecoder decoder() {
		return PartDecoder.of(this.request, this.content.defaultCharset());
	}

	private Collection<Part> read() throws IOException {
		this.accepted = (this.parser != null) ? read(this.parser) : serversParts();
		return this.accepted;
	}

	private Collection<Part> read(MultipartParser parser) throws IOException {
		this.content.wire().withhold();
		if (!this.content.wire().server().parsesBesideStream()) {
			// As with the server, this and the reader exclude each other.
			this.content.getInputStream();
		}
		PartStore store = new PartStore(this.rules, this.request, parser.config());
		Exchange exchange = Exchange.of(this.request);
		exchange.onComplete((outcome) -> store.discard());
		try {
			boolean sound = parse(parser, store);
			if (sound || store.parts().isEmpty()) {
				// Reading to the end lets the limit and a compressed body's checksum
				// speak.
				this.content.stream().transferTo(OutputStream.nullOutputStream());
				Collection<Part> earlier = this.content.wire().wasReadAhead() ? partsReadAhead(store.parts().isEmpty())
						: List.of();
				if (!earlier.isEmpty()) {
					return earlier;
				}
			}
			if (!sound) {
				throw new StageRefusal(Stage.UPLOAD, HttpStatus.BAD_REQUEST, "MALFORMED_MULTIPART",
						"The multipart body is malformed: a boundary is missing, or a part's headers are invalid or too large.");
			}
			this.stored = store.parts();
			return this.stored;
		}
		finally {
			if (this.stored.isEmpty() || exchange.isComplete()) {
				store.discard();
			}
		}
	}

	private boolean parse(MultipartParser parser, PartStore store) throws IOException {
		GuardedInputStream stream = this.content.stream();
		try {
			parser.parse(stream, this.rules.boot().maxHeaderBytes(), decoder()::header, store);
			return true;
		}
		catch (IOException | RuntimeException ex) {
			stream.checkFailure();
			if (ex instanceof ProblemException refusal) {
				throw refusal;
			}
			if (ex instanceof UncheckedIOException disk) {
				throw fault(Objects.requireNonNull(disk.getCause()));
			}
			logger.debug("A multipart body is malformed", ex);
			return false;
		}
	}

	/**
	 * A filter that asked for a parameter has made the server parse the body. One that
	 * read the stream has left nothing to parse.
	 */
	private Collection<Part> partsReadAhead(boolean nothingLeft) throws IOException {
		IOException failure = null;
		try {
			Collection<Part> parts = serversParts();
			if (!parts.isEmpty() || !nothingLeft) {
				return parts;
			}
		}
		catch (IOException ex) {
			failure = ex;
		}
		if (this.request.getContentLengthLong() < 0) {
			// The body may have been empty.
			return List.of();
		}
		throw fault(new IOException(
				"A filter ahead of Gatehouse's upload stage has read the request's body. Give it an order after Stage.UPLOAD.",
				failure));
	}

	/**
	 * The parts that the server has parsed under its own limits, held to the rules too.
	 */
	private Collection<Part> serversParts() throws IOException {
		try {
			Collection<Part> parts = this.request.getParts();
			AllowedTypes allowed = this.rules.allowedTypes();
			for (Part file : new PartCounts(this.rules, InputLimit::check).addAll(parts)) {
				PartStore.checkSize(file, file.getSize(), this.rules.file(this.request));
				if (allowed != null) {
					allowed.check(file);
				}
			}
			return parts;
		}
		catch (ServletException ex) {
			throw new IOException(ex);
		}
	}

	/**
	 * Spring would take any failure to give the parts for the client's.
	 */
	private IOException fault(IOException failure) {
		logger.error("Could not take in an upload", failure);
		return this.content.explain(failure, HttpStatus.INTERNAL_SERVER_ERROR, "INTERNAL_SERVER_ERROR",
				"The server could not complete the request.");
	}

}
