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

	private final byte[] single = new byte[1];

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
		int count = read(this.single, 0, 1);
		Assert.state(count != 0, "The stream is not ready");
		return (count < 0) ? -1 : this.single[0] & 0xff;
	}

	@Override
	public int read(byte[] buffer, int offset, int length) throws IOException {
		Objects.checkFromIndexSize(offset, length, buffer.length);
		if (length == 0) {
			return 0;
		}
		ReadRelay relay = this.relay;
		int count = (relay != null) ? relay.take(buffer, offset, length) : take(buffer, offset, length);
		if (count > 0 || isWaiting()) {
			return count;
		}
		if (this.failure instanceof IOException ex) {
			throw ex;
		}
		if (this.failure instanceof RuntimeException ex) {
			throw ex;
		}
		return -1;
	}

	int take(byte[] buffer, int offset, int length) {
		int count = Math.min(length, this.end - this.position);
		if (count == 0) {
			return pull(buffer, offset, length);
		}
		System.arraycopy(this.ahead, this.position, buffer, offset, count);
		this.position += count;
		return count;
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

	@Override
	public int available() {
		return this.end - this.position;
	}

	@Override
	public boolean isFinished() {
		if (this.relay != null) {
			return this.relay.isFinished();
		}
		// A server is finished with the last byte, not with the read after it.
		return isDrained() || (this.wire.claim().isFinished() && !lookAhead() && this.exhausted);
	}

	@Override
	public boolean isReady() {
		return this.relay == null || this.relay.isReady();
	}

	@Override
	public void setReadListener(ReadListener listener) {
		Objects.requireNonNull(listener, "'listener' must not be null");
		Assert.state(this.relay == null, "The stream already has a read listener");
		ReadRelay relay = new ReadRelay(this.request, this, listener);
		this.ahead = Arrays.copyOf(this.ahead, 8192);
		this.relay = relay;
		this.wire.listen(relay);
	}

	boolean isDrained() {
		return this.exhausted && this.position == this.end;
	}

	@Nullable Exception getFailure() {
		return this.failure;
	}

}
