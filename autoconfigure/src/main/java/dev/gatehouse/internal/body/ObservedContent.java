package dev.gatehouse.internal.body;

import java.io.IOException;
import java.nio.ByteBuffer;

import jakarta.servlet.ReadListener;
import jakarta.servlet.ServletInputStream;
import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;

/**
 * A body that goes to the application as the server gives it, while a stage looks on.
 */
public abstract class ObservedContent extends RequestContent {

	private @Nullable Tap tap;

	protected ObservedContent(HttpServletRequest request) {
		super(request);
	}

	/**
	 * See bytes that the application has read from the stream or the reader.
	 */
	protected abstract void onRead(byte[] bytes, int offset, int length);

	/**
	 * Learn that the application begins to wait for bytes, or has stopped. After a read
	 * that fails it has not stopped.
	 */
	protected void onWaiting(boolean waiting) {
	}

	@Override
	protected final ServletInputStream open() throws IOException {
		if (this.tap != null) {
			// These bytes have been seen.
			return this.request.getInputStream();
		}
		this.tap = new Tap(this.request.getInputStream());
		return this.tap;
	}

	@Override
	protected final @Nullable ServletInputStream spentStream() {
		return (this.tap != null && this.tap.ended) ? this.tap.in : null;
	}

	private final class Tap extends ServletInputStream {

		private final ServletInputStream in;

		private boolean ended;

		Tap(ServletInputStream in) {
			this.in = in;
		}

		@Override
		public int read() throws IOException {
			onWaiting(true);
			int value = this.in.read();
			show(new byte[] { (byte) value }, 0, (value >= 0) ? 1 : -1);
			return value;
		}

		@Override
		public int read(byte[] buffer, int offset, int length) throws IOException {
			onWaiting(true);
			return show(buffer, offset, this.in.read(buffer, offset, length));
		}

		@Override
		public int read(ByteBuffer buffer) throws IOException {
			onWaiting(true);
			int start = buffer.position();
			int count = this.in.read(buffer);
			byte[] bytes = new byte[Math.max(count, 0)];
			buffer.get(start, bytes);
			return show(bytes, 0, count);
		}

		private int show(byte[] bytes, int offset, int count) {
			onWaiting(false);
			this.ended |= count < 0;
			if (count > 0) {
				onRead(bytes, offset, count);
			}
			return count;
		}

		@Override
		public int available() throws IOException {
			return this.in.available();
		}

		@Override
		public void close() throws IOException {
			this.in.close();
		}

		@Override
		public boolean isFinished() {
			return this.in.isFinished();
		}

		@Override
		public boolean isReady() {
			boolean ready = this.in.isReady();
			onWaiting(!ready);
			return ready;
		}

		@Override
		public void setReadListener(ReadListener listener) {
			this.in.setReadListener(listener);
		}

	}

}
