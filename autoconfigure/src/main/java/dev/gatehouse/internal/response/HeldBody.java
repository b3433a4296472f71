package dev.gatehouse.internal.response;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Objects;

import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.WriteListener;
import org.jspecify.annotations.Nullable;

import dev.gatehouse.internal.response.BodyHooks.Event;
import dev.gatehouse.internal.server.ServerExchange;

/**
 * The stream of a {@link BufferedResponse}. It holds the body for as long as the
 * {@link BodyHooks} want, and leaves the response beneath untouched meanwhile.
 */
final class HeldBody extends ServletOutputStream {

	private final BodyOutput output;

	private final BodyHooks hooks;

	private final ServerExchange server;

	private final ServletRequest request;

	private final ResponseGate gate;

	private volatile @Nullable ByteArrayOutputStream held = new ByteArrayOutputStream(0);

	private long declaredLength = -1;

	private long written;

	private boolean closed;

	HeldBody(BodyOutput output, BodyHooks hooks, ServletRequest request, ServerExchange server) {
		this.output = output;
		this.hooks = hooks;
		this.server = server;
		this.request = request;
		this.gate = ResponseGate.of(request);
	}

	/**
	 * Whether the response beneath has all that was written, and takes the rest as it is.
	 */
	boolean passes() {
		return this.held == null && !this.output.isEncoding();
	}

	boolean isEmpty() {
		return this.written == 0;
	}

	boolean isClosed() {
		return this.closed;
	}

	void declareLength(long length) throws IOException {
		if (this.held != null) {
			this.declaredLength = length;
			if (length >= 0 && length < this.written) {
				release(Event.WRONG_LENGTH, this.written);
			}
			else if (length > 0 && length == this.written) {
				// Tomcat commits at that and Jetty does not, so it is left to them.
				consider(Event.CLOSE, 0);
			}
		}
	}

	/**
	 * Let the stage decide whether the body is held beyond an event.
	 */
	void consider(Event event, int more) throws IOException {
		if (this.held == null || this.closed || this.server.isSuspended()) {
			return;
		}
		long size = this.written + more;
		boolean text = this.output.charset() != null;
		if (more > 0 && !this.server.buffers(size, more, text, this.output.beneath().getBufferSize())) {
			event = Event.OVERFLOW;
		}
		if (this.declaredLength >= 0 && size > this.declaredLength) {
			// What comes of that is up to the server.
			release(Event.WRONG_LENGTH, size);
		}
		else if (!this.hooks.holds(event, size, this.declaredLength)) {
			release(event, Math.max(size, this.declaredLength));
		}
		else if (event == Event.OVERFLOW) {
			this.gate.progress().overflowed();
		}
	}

	@Override
	public void write(int value) throws IOException {
		write(new byte[] { (byte) value });
	}

	@Override
	public void print(String text) throws IOException {
		if (this.server.printsLikeTheResponse()) {
			write(String.valueOf(text).getBytes(this.output.beneath().getCharacterEncoding()));
		}
		else {
			super.print(text);
		}
	}

	@Override
	public void println(String text) throws IOException {
		print(text);
		// Neither server encodes the end of the line.
		write(new byte[] { '\r', '\n' });
	}

	@Override
	public void write(byte[] bytes, int offset, int length) throws IOException {
		Objects.checkFromIndexSize(offset, length, bytes.length);
		if (this.output.hasFailed() || this.gate.lock().isShut()) {
			throw new IOException("The response has failed, or is past its deadline");
		}
		if (!passes() && this.server.isSuspended()) {
			return;
		}
		consider(Event.WRITE, length);
		ByteArrayOutputStream held = this.held;
		if (held != null) {
			if (!this.closed) {
				held.write(bytes, offset, length);
				this.written += length;
				if (hasDeclaredLength()) {
					end();
				}
			}
		}
		else if (this.output.isEncoding()) {
			encode(bytes, offset, length);
		}
		else {
			this.output.write(bytes, offset, length);
		}
	}

	private void encode(byte[] bytes, int offset, int length) throws IOException {
		int wanted = (int) ((this.declaredLength < 0) ? length : Math.min(length, this.declaredLength - this.written));
		this.written += wanted;
		this.output.write(bytes, offset, wanted);
		if (hasDeclaredLength()) {
			close();
		}
		else if (!this.output.beneath().isCommitted()) {
			// The server would have done so for the plain bytes, and so nothing has to be
			// undone later.
			this.output.beneath().flushBuffer();
		}
	}

	private boolean hasDeclaredLength() {
		return this.written > 0 && this.written == this.declaredLength;
	}

	@Override
	public void flush() throws IOException {
		consider(Event.FLUSH, 0);
		if (this.held == null) {
			this.output.flush();
		}
	}

	@Override
	public void close() throws IOException {
		end();
		if (this.held == null) {
			this.output.close();
		}
	}

	private void end() throws IOException {
		this.closed = true;
		if (this.held == null || !this.hooks.holds(Event.CLOSE, this.written, this.declaredLength)) {
			finish();
		}
	}

	/**
	 * The application has written all that it will.
	 */
	void finish() throws IOException {
		if (passes() || !this.server.isSuspended()) {
			sendRest();
			return;
		}
		// After a forward, which has left the rest of the body with us.
		this.server.setSuspended(false);
		try {
			sendRest();
		}
		finally {
			this.server.setSuspended(true);
		}
	}

	private void sendRest() throws IOException {
		ByteArrayOutputStream held = this.held;
		if (held == null) {
			this.output.finish(this.written >= this.declaredLength);
		}
		else if (this.declaredLength >= 0 && this.declaredLength != this.written) {
			release(Event.WRONG_LENGTH, this.written);
		}
		else {
			this.held = null;
			byte[] body = held.toByteArray();
			byte[] changed = this.hooks.whole(body);
			if (changed == body && body.length > 0) {
				this.output.write(body, 0, body.length);
			}
			else if (changed.length > 0) {
				this.output.stream().write(changed);
			}
		}
	}

	void release(Event event, long size) throws IOException {
		ByteArrayOutputStream held = this.held;
		if (held == null || (held.size() > 0 && this.server.isSuspended())) {
			return;
		}
		this.held = null;
		this.output.encodeWith(this.hooks.release(event, size));
		if (held.size() > 0 || this.output.isEncoding()) {
			this.output.write(held.toByteArray(), 0, held.size());
		}
	}

	/**
	 * The application failed, or leaves the answer to the server.
	 */
	void abandon() throws IOException {
		this.output.fail();
		if (this.held != null) {
			this.held = new ByteArrayOutputStream(0);
			release(Event.REPLACED, 0);
		}
	}

	@Override
	public boolean isReady() {
		try {
			return this.held != null || this.output.isReady();
		}
		catch (IOException ex) {
			return false;
		}
	}

	@Override
	public void setWriteListener(WriteListener listener) {
		try {
			release(Event.DIRECT, 0);
			this.output.listen(listener, this.request);
		}
		catch (IOException ex) {
			listener.onError(ex);
		}
	}

	/**
	 * The response beneath has been cleared.
	 */
	void discard() {
		if (this.held != null) {
			this.held = new ByteArrayOutputStream(0);
		}
		this.written = 0;
		this.closed = false;
		this.hooks.discarded();
	}

}
