package dev.gatehouse.internal.body;

import java.io.IOException;
import java.nio.ByteBuffer;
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

	private static final int AHEAD = 8192;

	private final GuardedContent content;

	private final ServerBodySource wire;

	private final ByteSource source;

	private final byte[] single = new byte[1];

	private byte[] ahead = new byte[4];

	private int position;

	private int end;

	private boolean begun;

	private boolean exhausted;

	private boolean closed;

	private @Nullable Exception failure;

	private @Nullable ReadListenerRelay relay;

	GuardedInputStream(GuardedContent content, ByteSource source) {
		this.content = content;
		this.wire = content.wire;
		this.source = source;
	}

	@Override
	public int read() throws IOException {
		return (read(this.single, 0, 1) < 0) ? -1 : this.single[0] & 0xff;
	}

	@Override
	public int read(byte[] buffer, int offset, int length) throws IOException {
		Objects.checkFromIndexSize(offset, length, buffer.length);
		if (this.closed || (length == 0 && isDrained())) {
			// Servers differ on these, so ours is asked.
			int answer = this.wire.claim().read(buffer, offset, 0);
			if (length == 0) {
				return answer;
			}
		}
		if (length == 0) {
			return 0;
		}
		ReadListenerRelay relay = this.relay;
		int count = (relay != null) ? relay.take(buffer, offset, length) : take(buffer, offset, length);
		if (count > 0) {
			this.begun = true;
			return count;
		}
		checkFailure();
		Assert.state(this.exhausted, "The stream is not ready");
		return -1;
	}

	@Override
	public int read(ByteBuffer buffer) throws IOException {
		if (!this.wire.server().advancesBuffers()) {
			return super.read(buffer);
		}
		byte[] bytes = new byte[Math.min(buffer.remaining(), AHEAD)];
		int count = read(bytes);
		buffer.put(bytes, 0, Math.max(count, 0));
		return count;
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

	/**
	 * Wait for the first four bytes of an unread stream, and leave them in it.
	 */
	public byte[] peek() {
		for (int count = 1; count > 0 && this.end < 4; this.end += count) {
			count = pull(this.ahead, this.end, 4 - this.end);
		}
		return Arrays.copyOf(this.ahead, this.end);
	}

	private int pull(byte[] buffer, int offset, int length) {
		if (this.exhausted || this.failure != null) {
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

	/**
	 * Throw the failure that this stream has had, which a parser may have hidden.
	 */
	public void checkFailure() throws IOException {
		MemoizedRead.rethrow(this.failure);
	}

	@Override
	public int available() throws IOException {
		if (this.position == this.end && this.relay == null && this.failure == null) {
			int arrived = this.wire.claim().available();
			if (arrived > 0) {
				return arrived;
			}
			widen();
			this.wire.paused = true;
			lookAhead();
			this.wire.paused = false;
		}
		return this.end - this.position;
	}

	private void widen() {
		if (this.ahead.length < AHEAD) {
			this.ahead = Arrays.copyOf(this.ahead, AHEAD);
		}
	}

	@Override
	public boolean isFinished() {
		if (this.relay != null) {
			return this.relay.isFinished();
		}
		// Tomcat is finished with the last byte, and Jetty with the read after it.
		return this.wire.claimed().isFinished() && !lookAhead() && this.exhausted;
	}

	@Override
	public boolean isReady() {
		return (this.relay != null) ? this.relay.isReady() : this.position < this.end || this.wire.claimed().isReady();
	}

	@Override
	public void setReadListener(@Nullable ReadListener listener) {
		if (listener == null || this.relay != null || !this.content.request.isAsyncStarted()) {
			// The server has its own way to refuse each.
			this.wire.claimed().setReadListener(listener);
			return;
		}
		widen();
		this.relay = new ReadListenerRelay(this.content, this, listener);
		this.wire.nonBlocking = true;
		this.wire.claimed().setReadListener(this.relay);
	}

	@Override
	public void close() throws IOException {
		this.closed = true;
		this.wire.claim().close();
	}

	/**
	 * Whether anyone has been given a byte.
	 */
	public boolean hasBegun() {
		return this.begun;
	}

	boolean isDrained() {
		return this.exhausted && this.position == this.end;
	}

	@Nullable Exception getFailure() {
		return this.failure;
	}

}
