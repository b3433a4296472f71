package dev.gatehouse.body;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;

import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import org.jspecify.annotations.Nullable;

/**
 * Inflates Zstandard within the 8MB window that RFC 9659 sets for HTTP.
 */
final class ZstdDecompressor implements Decompressor {

	private static final int MAX_WINDOW_LOG = 23;

	private final Feed feed = new Feed();

	private final ZstdInputStreamNoFinalizer stream;

	ZstdDecompressor() throws IOException {
		this.stream = new ZstdInputStreamNoFinalizer(this.feed).setLongMax(MAX_WINDOW_LOG);
	}

	@Override
	public int inflate(ByteBuffer input, byte[] buffer, int offset, int length) throws IOException {
		this.feed.input = input;
		try {
			return this.stream.read(buffer, offset, length);
		}
		catch (Starved ex) {
			return 0;
		}
	}

	@Override
	public boolean isWhole() {
		this.feed.input = null;
		try {
			return this.stream.read() < 0;
		}
		catch (IOException ex) {
			return false;
		}
	}

	@Override
	public void close() throws IOException {
		this.stream.close();
	}

	/**
	 * With nothing said to be available, the library reads this only before it has
	 * written anything, so leaving that read by an exception loses no bytes.
	 */
	private static final class Feed extends InputStream {

		private @Nullable ByteBuffer input;

		@Override
		public int read() throws IOException {
			byte[] one = new byte[1];
			return (read(one, 0, 1) < 0) ? -1 : one[0] & 0xff;
		}

		@Override
		public int read(byte[] buffer, int offset, int length) throws IOException {
			if (this.input == null) {
				return -1;
			}
			if (!this.input.hasRemaining()) {
				throw new Starved();
			}
			int count = Math.min(length, this.input.remaining());
			this.input.get(buffer, offset, count);
			return count;
		}

	}

	private static final class Starved extends IOException {

		private static final long serialVersionUID = 1L;

		@Override
		public Throwable fillInStackTrace() {
			return this;
		}

	}

}
