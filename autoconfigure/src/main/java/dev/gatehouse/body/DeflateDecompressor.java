package dev.gatehouse.body;

import java.nio.ByteBuffer;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;

import org.jspecify.annotations.Nullable;

/**
 * Inflates {@code deflate}: zlib data, or the bare stream that some clients send under
 * that name.
 */
final class DeflateDecompressor implements Decompressor {

	private @Nullable Inflater inflater;

	@Override
	public int inflate(ByteBuffer input, byte[] buffer, int offset, int length) throws DataFormatException {
		if (this.inflater == null) {
			if (input.remaining() < 2) {
				return 0;
			}
			int header = input.getShort(input.position()) & 0xffff;
			this.inflater = new Inflater((header & 0x8f00) != 0x0800 || header % 31 != 0);
		}
		this.inflater.setInput(input);
		int count = this.inflater.finished() ? 0 : this.inflater.inflate(buffer, offset, length);
		if (count == 0 && this.inflater.needsDictionary()) {
			throw new DataFormatException("it needs a dictionary");
		}
		if (this.inflater.finished() && input.hasRemaining()) {
			throw new DataFormatException("other bytes follow it");
		}
		return count;
	}

	@Override
	public boolean isWhole() {
		return this.inflater != null && this.inflater.finished();
	}

	@Override
	public void close() {
		if (this.inflater != null) {
			this.inflater.end();
		}
	}

}
