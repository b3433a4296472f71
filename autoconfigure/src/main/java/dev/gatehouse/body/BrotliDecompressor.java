package dev.gatehouse.body;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.zip.DataFormatException;

import com.aayushatharva.brotli4j.decoder.DecoderJNI;
import com.aayushatharva.brotli4j.decoder.DecoderJNI.Status;

/**
 * Inflates Brotli, whose format keeps the window within 16MB.
 */
final class BrotliDecompressor implements Decompressor {

	private final DecoderJNI.Wrapper decoder;

	/** A view of the decoder's own memory, good until its next call. */
	private ByteBuffer output = ByteBuffer.allocate(0);

	BrotliDecompressor() throws IOException {
		this.decoder = new DecoderJNI.Wrapper(8192);
	}

	@Override
	public int inflate(ByteBuffer input, byte[] buffer, int offset, int length) throws DataFormatException {
		while (!this.output.hasRemaining()) {
			Status status = this.decoder.getStatus();
			if (status == Status.ERROR) {
				throw new DataFormatException("it is corrupt");
			}
			if (status == Status.NEEDS_MORE_OUTPUT || this.decoder.hasOutput()) {
				this.output = this.decoder.pull();
			}
			else if (status == Status.OK) {
				this.decoder.push(0);
			}
			else if (!input.hasRemaining()) {
				return 0;
			}
			else if (status == Status.DONE) {
				throw new DataFormatException("other bytes follow it");
			}
			else {
				push(input);
			}
		}
		int count = Math.min(length, this.output.remaining());
		this.output.get(buffer, offset, count);
		return count;
	}

	private void push(ByteBuffer input) {
		ByteBuffer target = this.decoder.getInputBuffer().clear();
		int count = Math.min(input.remaining(), target.remaining());
		target.put(0, input, input.position(), count);
		input.position(input.position() + count);
		this.decoder.push(count);
	}

	@Override
	public boolean isWhole() {
		return this.decoder.getStatus() == Status.DONE;
	}

	@Override
	public void close() {
		this.decoder.destroy();
	}

}
