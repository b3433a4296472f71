package dev.gatehouse.body;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.zip.DataFormatException;

import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

import org.springframework.http.HttpStatus;

import dev.gatehouse.ProblemException;
import dev.gatehouse.Stage;
import dev.gatehouse.internal.body.ByteSource;
import dev.gatehouse.internal.body.IoSupplier;
import dev.gatehouse.internal.problem.StageRefusal;

/**
 * Feeds a {@link Decompressor}. Its native memory is taken with the first byte, and freed
 * at the end of the data, at a failure, or when the request completes.
 */
final class InflatingSource implements ByteSource {

	private static final Logger logger = LoggerFactory.getLogger(InflatingSource.class);

	private final ByteSource source;

	private final String coding;

	private final IoSupplier<Decompressor> factory;

	private final ByteBuffer input = ByteBuffer.allocate(8192).flip();

	private @Nullable Decompressor decompressor;

	private boolean closed;

	InflatingSource(ByteSource source, String coding, IoSupplier<Decompressor> factory) {
		this.source = source;
		this.coding = coding;
		this.factory = factory;
	}

	@Override
	public int read(byte[] buffer, int offset, int length) throws IOException {
		int count = inflate(buffer, offset, length);
		while (count == 0) {
			this.input.compact();
			int received = this.source.read(this.input.array(), this.input.position(), this.input.remaining());
			this.input.position(this.input.position() + Math.max(received, 0)).flip();
			if (received <= 0) {
				return (received == 0) ? 0 : end();
			}
			count = inflate(buffer, offset, length);
		}
		return count;
	}

	// The lock keeps another thread from freeing memory in use, and is never held while
	// waiting for the client.
	private synchronized int inflate(byte[] buffer, int offset, int length) throws IOException {
		checkOpen();
		if (this.decompressor == null) {
			if (!this.input.hasRemaining()) {
				return 0;
			}
			this.decompressor = this.factory.get();
		}
		try {
			return this.decompressor.inflate(this.input, buffer, offset, length);
		}
		catch (IOException | DataFormatException ex) {
			close();
			throw corrupt("is not valid " + this.coding + " data: " + ex.getMessage() + ".");
		}
	}

	private synchronized int end() throws IOException {
		checkOpen();
		boolean whole = this.decompressor == null || (!this.input.hasRemaining() && this.decompressor.isWhole());
		close();
		if (!whole) {
			throw corrupt("ends in the middle of its " + this.coding + " data.");
		}
		return -1;
	}

	private void checkOpen() throws IOException {
		if (this.closed) {
			throw new IOException("The request is complete");
		}
	}

	// It has no cause, because Spring takes an EOFException for a departed client.
	private static ProblemException corrupt(String fault) {
		return new StageRefusal(Stage.BODY, HttpStatus.BAD_REQUEST, "INVALID_COMPRESSED_BODY",
				"The request body " + fault);
	}

	synchronized void close() {
		try {
			if (!this.closed && this.decompressor != null) {
				this.decompressor.close();
			}
		}
		catch (IOException ex) {
			logger.warn("Could not free a {} decoder", this.coding, ex);
		}
		this.closed = true;
	}

}
