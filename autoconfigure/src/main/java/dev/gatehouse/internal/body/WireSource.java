package dev.gatehouse.internal.body;

import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;

import jakarta.servlet.ReadListener;
import jakarta.servlet.ServletInputStream;
import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;

import dev.gatehouse.ProblemException;
import dev.gatehouse.Stage;
import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.problem.Problems;

/**
 * The body as the server gives it. Its stream is taken as late as possible, because that
 * may send {@code 100 Continue}.
 */
public final class WireSource implements ByteSource {

	private final HttpServletRequest request;

	private final Stage stage;

	private @Nullable ServletInputStream stream;

	private volatile boolean nonBlocking;

	public WireSource(HttpServletRequest request, Stage stage) {
		this.request = request;
		this.stage = stage;
	}

	/**
	 * Whether a request can have a body. Beyond HTTP/1.1 no header need announce one.
	 */
	public static boolean mayHaveBody(HttpServletRequest request, long declaredLength) {
		if (declaredLength >= 0) {
			return declaredLength > 0;
		}
		return request.getProtocol().startsWith("HTTP/1") ? request.getHeader(HttpHeaders.TRANSFER_ENCODING) != null
				: !"CONNECT".equals(request.getMethod());
	}

	ServletInputStream claim() {
		if (this.stream == null) {
			try {
				this.stream = this.request.getInputStream();
			}
			catch (IOException ex) {
				throw new UncheckedIOException(ex);
			}
		}
		return this.stream;
	}

	void listen(ReadListener listener) {
		ServletInputStream stream = claim();
		this.nonBlocking = true;
		stream.setReadListener(listener);
	}

	@Override
	public int read(byte[] buffer, int offset, int length) throws IOException {
		ServletInputStream stream = claim();
		try {
			int count = 0;
			while (count == 0) {
				if (this.nonBlocking && (stream.isFinished() || !stream.isReady())) {
					return stream.isFinished() ? -1 : 0;
				}
				count = stream.read(buffer, offset, length);
			}
			return count;
		}
		catch (IOException ex) {
			if (ex instanceof EOFException || ex.getCause() instanceof EOFException) {
				throw incomplete();
			}
			throw ex;
		}
	}

	private ProblemException incomplete() {
		Exchange.of(this.request).markAborted();
		long declared = this.request.getContentLengthLong();
		return Problems.refusal(this.stage, HttpStatus.BAD_REQUEST, "BODY_INCOMPLETE", "The request body ended before "
				+ ((declared > 0) ? "the " + declared + " bytes that Content-Length declares." : "its last chunk."));
	}

}
