package dev.gatehouse.internal.body;

import java.io.IOException;
import java.util.Arrays;
import java.util.Objects;

import jakarta.servlet.ReadListener;
import jakarta.servlet.ServletInputStream;
import org.jspecify.annotations.Nullable;

import org.springframework.util.Assert;

/**
 * Gives the application what comes out of a chain of {@link ByteSource sources}. The
 * first failure is final: every later read repeats it.
 */
public final class GuardedInputStream extends ServletInputStream {

	private final ContentRequest request;

	private final WireSource wire;

	private final ByteSource source;

	private byte[] ahead = new byte[1];

	private int position;

	private int end;

	private boolean exhausted;

	private @Nullable Exception failure;

	private @Nullable ReadRelay relay;

	public GuardedInputStream(ContentRequest request, WireSource wire, ByteSource source) {
		this.request = request;
		this.wire = wire;
		this.source = source;
	}

	@Override
	public int read() throws IOException {
		if (!lookAhead()) {
			return nothing();
		}
		int value = this.ahead[this.position++] & 0xff;
		progressed();
		return value;
	}

	@Override
	public int read(byte[] buffer, int offset, int length) throws IOException {
		Objects.checkFromIndexSize(offset, length, buffer.length);
		if (length == 0) {
			return 0;
		}
		int count = Math.min(length, this.end - this.position);
		if (count > 0) {
			System.arraycopy(this.ahead, this.position, buffer, offset, count);
			this.position += count;
		}
		else {
			count = pull(buffer, offset, length);
		}
		progressed();
		return (count > 0 || isWaiting()) ? count : nothing();
	}

	/**
	 * Try to have a byte in hand. A failure is kept for the next read.
	 */
	public boolean lookAhead() {
		if (this.position == this.end) {
			this.end = pull(this.ahead, 0, this.ahead.length);
			this.position = 0;
		}
		return this.position < this.end;
	}

	private int pull(byte[] buffer, int offset, int length) {
		if (!isWaiting()) {
			return 0;
		}
		try {
			int count = this.source.read(buffer, offset, length);
			this.exhausted = count < 0;
			return Math.max(count, 0);
		}
		catch (IOException | RuntimeException ex) {
			this.failure = ex;
			return 0;
		}
	}

	private boolean isWaiting() {
		return !this.exhausted && this.failure == null;
	}

	private int nothing() throws IOException {
		progressed();
		if (this.failure instanceof IOException ex) {
			throw ex;
		}
		if (this.failure instanceof RuntimeException ex) {
			throw ex;
		}
		Assert.state(this.exhausted, "The stream is not ready");
		return -1;
	}

	private void progressed() {
		if (this.relay != null) {
			this.relay.progressed();
		}
	}

	@Override
	public int available() {
		return this.end - this.position;
	}

	@Override
	public boolean isFinished() {
		if (this.wire.isNonBlocking()) {
			lookAhead();
			progressed();
			return isDrained();
		}
		// A server is finished with the last byte, not with the read after it.
		return isDrained() || (this.wire.claim().isFinished() && !lookAhead() && this.exhausted);
	}

	@Override
	public boolean isReady() {
		return this.relay == null || this.relay.poll();
	}

	@Override
	public void setReadListener(ReadListener listener) {
		Objects.requireNonNull(listener, "'listener' must not be null");
		Assert.state(this.relay == null, "The stream already has a read listener");
		this.relay = new ReadRelay(this.request, this, listener);
		this.ahead = Arrays.copyOf(this.ahead, 8192);
		this.wire.listen(this.relay);
	}

	boolean isDrained() {
		return this.exhausted && this.position == this.end;
	}

	@Nullable Exception getFailure() {
		return this.failure;
	}

}
