package dev.gatehouse.internal.response;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.Charset;

import jakarta.servlet.AsyncContext;
import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.ServletResponseWrapper;
import jakarta.servlet.WriteListener;
import org.jspecify.annotations.Nullable;

import org.springframework.util.Assert;

import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.response.BodyHooks.Encoder;

/**
 * Takes what a {@link HeldBody} lets go of to the response beneath: as it is, or through
 * an encoder.
 */
final class BodyOutput {

	private final ServletResponseWrapper response;

	private final Exchange exchange;

	private @Nullable Encoder encoder;

	private @Nullable ServletOutputStream stream;

	private @Nullable Charset charset;

	private boolean listening;

	private volatile boolean failed;

	BodyOutput(ServletResponseWrapper response, Exchange exchange) {
		this.response = response;
		this.exchange = exchange;
	}

	void encodeWith(@Nullable Encoder encoder) {
		this.encoder = encoder;
	}

	boolean isEncoding() {
		return this.encoder != null;
	}

	/**
	 * The charset of the application's writer, if it has one.
	 */
	@Nullable Charset charset() {
		return this.charset;
	}

	void writtenAs(Charset charset) {
		this.charset = charset;
	}

	/**
	 * The application may choose anew between stream and writer.
	 */
	void forget() {
		this.stream = null;
		this.charset = null;
	}

	/**
	 * Text goes to the writer beneath, which a filter further out may use too.
	 */
	boolean takesText() {
		return this.encoder == null && this.charset != null && this.stream == null;
	}

	void write(byte[] bytes, int offset, int length) throws IOException {
		if (this.encoder != null) {
			this.encoder.write(bytes, offset, length, stream());
		}
		else if (takesText()) {
			writer().write(new String(bytes, offset, length, this.charset));
		}
		else {
			stream().write(bytes, offset, length);
		}
	}

	void flush() throws IOException {
		if (this.encoder != null && !this.failed && !this.exchange.getServer().isSuspended()) {
			this.encoder.flush(stream());
		}
		beneath().flushBuffer();
	}

	void close() throws IOException {
		if (!this.failed) {
			(takesText() ? writer() : stream()).close();
		}
	}

	/**
	 * End the encoding. A client would take an ended one for the whole body, so after a
	 * failure the connection is broken instead.
	 */
	void finish(boolean whole) throws IOException {
		Encoder encoder = this.encoder;
		if (encoder == null) {
			return;
		}
		if (whole && !this.failed && !this.exchange.isAborted()) {
			this.encoder = null;
			encoder.finish(stream());
			return;
		}
		this.failed = true;
		IOException failure = new IOException("The response failed before its end");
		if (!this.exchange.isAborted() && !this.exchange.abort(failure)) {
			throw failure;
		}
	}

	/**
	 * Keep an encoding from being ended. A plain body is the server's to deal with.
	 */
	void fail() {
		this.failed = this.encoder != null;
	}

	boolean hasFailed() {
		return this.failed;
	}

	/**
	 * An encoded body stays blocking, and so is always ready.
	 */
	boolean isReady() throws IOException {
		return this.encoder != null || stream().isReady();
	}

	void listen(WriteListener listener, ServletRequest request) throws IOException {
		if (this.encoder == null) {
			stream().setWriteListener(listener);
			return;
		}
		AsyncContext context = request.getAsyncContext();
		Assert.state(!this.listening, "A WriteListener has already been set");
		this.listening = true;
		context.start(() -> {
			try {
				listener.onWritePossible();
			}
			catch (IOException | RuntimeException ex) {
				fail();
				listener.onError(ex);
			}
		});
	}

	PrintWriter writer() throws IOException {
		return beneath().getWriter();
	}

	ServletOutputStream stream() throws IOException {
		// Once the body passes, the response beneath may have been reset or replaced.
		if (this.stream == null || this.encoder == null) {
			this.stream = beneath().getOutputStream();
		}
		return this.stream;
	}

	ServletResponse beneath() {
		return this.response.getResponse();
	}

}
