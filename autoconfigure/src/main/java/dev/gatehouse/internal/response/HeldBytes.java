package dev.gatehouse.internal.response;

import java.util.Arrays;

/**
 * The start of a body, kept back until a stage knows what to do with it.
 */
public final class HeldBytes {

	private static final byte[] NONE = {};

	private byte[] bytes = NONE;

	private int size;

	public void add(byte[] more, int offset, int length) {
		if (length > this.bytes.length - this.size) {
			this.bytes = Arrays.copyOf(this.bytes, Math.max(this.size + length, this.size * 2));
		}
		System.arraycopy(more, offset, this.bytes, this.size, length);
		this.size += length;
	}

	public int size() {
		return this.size;
	}

	/**
	 * Hand over all that is held.
	 */
	public byte[] take() {
		byte[] taken = (this.size == this.bytes.length) ? this.bytes : Arrays.copyOf(this.bytes, this.size);
		clear();
		return taken;
	}

	public void clear() {
		this.bytes = NONE;
		this.size = 0;
	}

}
