package dev.gatehouse.internal.body;

import java.io.IOException;
import java.nio.charset.Charset;
import java.util.Collection;
import java.util.List;
import java.util.Map;

import jakarta.servlet.ServletException;
import jakarta.servlet.ServletInputStream;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.Part;
import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpStatus;

import dev.gatehouse.ProblemException;
import dev.gatehouse.internal.problem.Causes;
import dev.gatehouse.internal.problem.StageRefusal;

/**
 * A body that is read under a limit. The body stage adds decoding, and the upload stage
 * an {@link UploadParser}; a request has one, whichever of them are on.
 */
public class GuardedContent extends RequestContent {

	private static final String ATTRIBUTE = GuardedContent.class.getName();

	protected final ServerBodySource wire;

	final HttpServletResponse response;

	final BodyRefusals refusals;

	private InputLimit routeLimit;

	private InputLimit limit;

	private long count;

	private @Nullable GuardedInputStream stream;

	private @Nullable UploadParser parser;

	private volatile Map.@Nullable Entry<IOException, ProblemException> explained;

	@SuppressWarnings("this-escape")
	public GuardedContent(HttpServletRequest request, HttpServletResponse response, BodyRefusals refusals,
			InputLimit limit) {
		super(request);
		this.response = response;
		this.refusals = refusals;
		this.wire = new ServerBodySource(this);
		this.routeLimit = limit;
		this.limit = limit.forHandler(request);
		request.setAttribute(ATTRIBUTE, this);
	}

	public static @Nullable GuardedContent find(ServletRequest request) {
		return (request.getAttribute(ATTRIBUTE) instanceof GuardedContent content) ? content : null;
	}

	public final ServerBodySource wire() {
		return this.wire;
	}

	/**
	 * The steps between the connection and the application.
	 */
	protected ByteSource source() {
		return limited(this.wire);
	}

	/**
	 * The most bytes that may be sent, for a limit on what they decode to.
	 */
	protected long wireAllowance(long limit) {
		return limit;
	}

	/**
	 * The charset that the route assumes where the client names none.
	 */
	public @Nullable Charset defaultCharset() {
		return null;
	}

	/**
	 * Whether {@link #review} has anything to do.
	 */
	public boolean reviewsParameters() {
		return false;
	}

	/**
	 * Count a source's bytes, and refuse in place of giving one too many.
	 */
	protected final ByteSource limited(ByteSource source) {
		return (buffer, offset, length) -> {
			checkSize();
			int read = source.read(buffer, offset, (int) Math.min(length, Math.max(this.limit.max() - this.count, 1)));
			this.count += Math.max(read, 0);
			checkSize();
			return read;
		};
	}

	/**
	 * Hold what has been declared or read so far to the limit.
	 */
	public final void checkSize() {
		long sent = Math.max(this.wire.declaredLength(), this.wire.count());
		if (this.count > this.limit.max() || sent > wireAllowance(this.limit.max())) {
			throw this.limit.refusal(Math.max(this.count, sent));
		}
	}

	/**
	 * Replace the limit, unless the handler has one of its own.
	 */
	public final void setLimit(InputLimit limit) {
		this.routeLimit = limit;
		this.limit = limit.forHandler(this.request);
	}

	/**
	 * Apply the limit of the handler that was really chosen.
	 */
	public final void correctHandlerLimit(@Nullable Long bytes) {
		InputLimit.setByHandler(this.request, bytes);
		setLimit(this.routeLimit);
		if (this.parser != null) {
			this.parser.checkFileSizes();
		}
		// What the server has parsed was never under the route's limit.
		if (this.parser != null || bytes != null || !ContentType.of(this.request.getContentType()).isMultipart()) {
			checkSize();
		}
	}

	protected final InputLimit limit() {
		return this.limit;
	}

	public final void setParser(UploadParser parser) {
		this.parser = parser;
	}

	/**
	 * The stream that parsers and the application share, as they do the server's.
	 */
	public final GuardedInputStream stream() {
		if (this.stream == null) {
			this.stream = new GuardedInputStream(this, source());
		}
		return this.stream;
	}

	/**
	 * Put bytes that have been read, or others, in the place of the spent stream.
	 */
	public final void replay(byte[] bytes) {
		this.stream = new GuardedInputStream(this, ByteSource.of(bytes));
		reopen();
	}

	@Override
	protected ServletInputStream open() throws IOException {
		this.wire.claim();
		return stream();
	}

	@Override
	protected final @Nullable ServletInputStream spentStream() {
		return (this.stream != null && this.stream.isDrained()) ? this.wire.stream : null;
	}

	@Override
	protected void restart() {
		super.restart();
		this.wire.reset();
		this.stream = null;
		this.count = 0;
	}

	/**
	 * Whether the server would look for parameters in the body at this point.
	 */
	public final boolean mayParse() {
		return !this.wire.isReaderAhead()
				&& (!isTaken() || (this.wire.server().parsesBesideStream() && !stream().hasBegun()));
	}

	@Override
	protected @Nullable Map<String, List<String>> fields() throws IOException {
		return (this.parser != null) ? this.parser.fields() : reviewsParameters() ? Map.of() : null;
	}

	@Override
	protected @Nullable Collection<Part> parts() throws IOException, ServletException {
		return (this.parser != null) ? this.parser.parts() : null;
	}

	/**
	 * Say how a failure is to be answered if the application lets it through. It stays
	 * the checked exception that the application expects of a stream.
	 */
	public final IOException explain(IOException failure, HttpStatus status, String code, String detail) {
		this.explained = Map.entry(failure, new StageRefusal(this.limit.settings().stage(), status, code, detail));
		return failure;
	}

	final @Nullable ProblemException explanationOf(Throwable failure) {
		Map.Entry<IOException, ProblemException> explained = this.explained;
		return (explained != null && Causes.of(failure).contains(explained.getKey())) ? explained.getValue() : null;
	}

}
