package dev.gatehouse.internal.body;

import java.io.EOFException;
import java.io.IOException;
import java.util.Objects;

import jakarta.servlet.ServletInputStream;
import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;

import dev.gatehouse.internal.problem.ErrorProgress;
import dev.gatehouse.internal.server.ServerInput;

/**
 * The body as the server gives it. Its stream is taken as late as possible, because that
 * may send {@code 100 Continue}.
 */
public final class ServerBodySource implements ByteSource {

	private final GuardedContent content;

	private final long declaredLength;

	private final @Nullable ClientPace pace;

	/** The server's stream, once it has been claimed. */
	@Nullable ServletInputStream stream;

	volatile boolean nonBlocking;

	/** While paused there is nothing yet, so the later steps give only what they hold. */
	boolean paused;

	private long count;

	private boolean withheld;

	private boolean readerAhead;

	ServerBodySource(GuardedContent content) {
		this.content = content;
		this.declaredLength = content.request.getContentLengthLong();
		this.pace = ClientPace.find(content.request);
	}

	/**
	 * Whether a request can have a body. Beyond HTTP/1.1 no header need announce one.
	 */
	public static boolean mayHaveBody(HttpServletRequest request) {
		long declaredLength = request.getContentLengthLong();
		if (declaredLength >= 0) {
			return declaredLength > 0;
		}
		return request.getProtocol().startsWith("HTTP/1") ? request.getHeader(HttpHeaders.TRANSFER_ENCODING) != null
				: !"CONNECT".equals(request.getMethod());
	}

	ServletInputStream claim() throws IOException {
		if (this.stream == null) {
			this.stream = this.content.request.getInputStream();
		}
		return this.stream;
	}

	/**
	 * The server's stream, which the application has claimed if it has ours.
	 */
	ServletInputStream claimed() {
		return Objects.requireNonNull(this.stream);
	}

	/**
	 * Keep the server from reading parameters out of the body, past every limit.
	 */
	public void withhold() throws IOException {
		if (!this.withheld) {
			this.withheld = true;
			try {
				claim();
				server().keepFromParsing(this.content.request);
			}
			catch (IllegalStateException ex) {
				this.readerAhead = true;
			}
		}
	}

	/**
	 * Whether a filter further out has the reader, so that the body is not ours to read.
	 */
	boolean isReaderAhead() {
		return this.readerAhead;
	}

	/**
	 * Whether someone further out has read from a body that has been read to its end.
	 */
	public boolean wasReadAhead() {
		return this.count < Math.max(this.declaredLength, 1);
	}

	public ServerInput server() {
		return ServerInput.of(this.content.request);
	}

	public long declaredLength() {
		return this.declaredLength;
	}

	public long count() {
		return this.count;
	}

	void reset() {
		this.stream = null;
		this.count = 0;
	}

	/**
	 * Note that the server has told a read listener of more bytes.
	 */
	void arrived() {
		if (this.pace != null) {
			this.pace.stopWaiting();
		}
	}

	@Override
	public int read(byte[] buffer, int offset, int length) throws IOException {
		if (this.paused) {
			return 0;
		}
		ServletInputStream stream = claim();
		try {
			int read = 0;
			while (read == 0) {
				if (this.nonBlocking && (stream.isFinished() || !stream.isReady())) {
					return stream.isFinished() ? -1 : nothingYet();
				}
				read = (this.pace != null) ? this.pace.read(() -> stream.read(buffer, offset, length), mayBlock(stream))
						: stream.read(buffer, offset, length);
			}
			this.count += Math.max(read, 0);
			return read;
		}
		catch (IOException ex) {
			throw explained(ex);
		}
	}

	private int nothingYet() {
		if (this.pace != null) {
			this.pace.startWaiting();
		}
		return 0;
	}

	private boolean mayBlock(ServletInputStream stream) throws IOException {
		// Of a chunked body, what has arrived may be only framing.
		return !this.nonBlocking && (this.declaredLength <= 0 || stream.available() <= 0);
	}

	private IOException explained(IOException failure) {
		if (this.pace != null && this.pace.isTooSlow()) {
			return this.content.explain(failure, HttpStatus.REQUEST_TIMEOUT, "REQUEST_TIMEOUT", this.pace.detail());
		}
		if (!(failure instanceof EOFException || failure.getCause() instanceof EOFException)) {
			return failure;
		}
		ErrorProgress.markAborted(this.content.request);
		long declared = this.declaredLength;
		return this.content.explain(failure, HttpStatus.BAD_REQUEST, "BODY_INCOMPLETE", "The request body ended before "
				+ ((declared > 0) ? "the " + declared + " bytes that Content-Length declares." : "its last chunk."));
	}

}
