package dev.gatehouse.body;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;

import org.jspecify.annotations.Nullable;

import dev.gatehouse.internal.body.ByteSource;

/**
 * Gives text as checked UTF-8 without a byte-order mark. Text that is UTF-8 already is
 * looked at once and not copied.
 */
final class TextSource implements ByteSource {

	private final ByteSource source;

	private final Charset declared;

	private final TextCheck check;

	private final byte[] head = new byte[4];

	private int headPosition;

	private int headLength;

	private boolean sourceEnded;

	private long expected;

	private @Nullable ByteSource utf8;

	private boolean rewritten;

	/**
	 * Create a source.
	 * @param length the number of bytes that the source will give, or -1
	 */
	TextSource(ByteSource source, Charset declared, TextCheck check, long length) {
		this.source = source;
		this.declared = declared;
		this.check = check;
		this.expected = length;
	}

	boolean hasBegun() {
		return this.utf8 != null;
	}

	boolean isRewritten() {
		return this.rewritten;
	}

	@Override
	public int read(byte[] buffer, int offset, int length) throws IOException {
		if (this.utf8 == null) {
			if (!readHead()) {
				return 0;
			}
			this.utf8 = begin();
		}
		int count = this.utf8.read(buffer, offset, length);
		if (count > 0) {
			this.check.scan(buffer, offset, offset + count);
			this.expected -= count;
		}
		// A reader that knows the length never asks for the end.
		if (count < 0 || (this.expected == 0 && !this.rewritten)) {
			this.check.end();
		}
		return count;
	}

	private boolean readHead() throws IOException {
		while (!this.sourceEnded && this.headLength < this.head.length && isUndecided()) {
			int count = this.source.read(this.head, this.headLength, this.head.length - this.headLength);
			if (count == 0) {
				return false;
			}
			this.sourceEnded = count < 0;
			this.headLength += Math.max(count, 0);
		}
		return true;
	}

	private boolean isUndecided() {
		return this.headLength == 0 || ByteOrderMark.canBeginWith(this.head[0])
				|| (this.check.isJson() && (this.headLength < 2 || this.head[1] == 0));
	}

	private ByteSource begin() {
		ByteOrderMark mark = ByteOrderMark.of(this.head, this.headLength);
		Charset charset = (mark != null) ? mark.charset() : unmarkedCharset();
		this.headPosition = (mark != null) ? mark.length() : 0;
		boolean utf8 = charset.equals(StandardCharsets.UTF_8);
		this.rewritten = mark != null || !utf8;
		this.check.skip(this.headPosition);
		return utf8 ? this::readOn : new Transcoder(this::readOn, charset, this.headPosition);
	}

	/**
	 * JSON begins with an ASCII character, so zero bytes beside it give away how wide its
	 * characters are and which way round.
	 */
	private Charset unmarkedCharset() {
		if (!this.check.isJson() || this.headLength < 2 || (this.head[0] != 0 && this.head[1] != 0)) {
			return this.declared;
		}
		if (this.head[0] == 0) {
			return (this.head[1] == 0) ? ByteOrderMark.UTF_32BE.charset() : StandardCharsets.UTF_16BE;
		}
		return (this.headLength == 4 && this.head[2] == 0 && this.head[3] == 0) ? ByteOrderMark.UTF_32LE.charset()
				: StandardCharsets.UTF_16LE;
	}

	private int readOn(byte[] buffer, int offset, int length) throws IOException {
		int count = Math.min(length, this.headLength - this.headPosition);
		if (count == 0) {
			return this.sourceEnded ? -1 : this.source.read(buffer, offset, length);
		}
		System.arraycopy(this.head, this.headPosition, buffer, offset, count);
		this.headPosition += count;
		return count;
	}

}
