package dev.gatehouse.body;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.zip.CRC32;
import java.util.zip.DataFormatException;
import java.util.zip.Deflater;
import java.util.zip.Inflater;

/**
 * Inflates gzip (RFC 1952) of one member or several. The JDK's stream will not do: it
 * blocks, and passes over whatever follows a member unless it has already arrived.
 */
final class GzipDecompressor implements Decompressor {

	private static final int HEADER_CHECKSUM = 2;

	private static final int EXTRA = 4;

	private static final int NAME = 8;

	private static final int COMMENT = 16;

	private static final int RESERVED = 0xe0;

	private final Inflater inflater = new Inflater(true);

	private final CRC32 checksum = new CRC32();

	private boolean inMember;

	/** The optional header fields that are still to come. */
	private int flags;

	private int toSkip;

	@Override
	public int inflate(ByteBuffer input, byte[] buffer, int offset, int length) throws DataFormatException {
		input.order(ByteOrder.LITTLE_ENDIAN);
		while ((this.inMember || beginMember(input)) && skipOptionalFields(input)) {
			if (!this.inflater.finished()) {
				this.inflater.setInput(input);
				int count = this.inflater.inflate(buffer, offset, length);
				this.checksum.update(buffer, offset, count);
				if (count > 0 || !this.inflater.finished()) {
					return count;
				}
			}
			if (!endMember(input)) {
				break;
			}
		}
		return 0;
	}

	private boolean beginMember(ByteBuffer input) throws DataFormatException {
		if (input.remaining() >= 2 && input.getShort(input.position()) != (short) 0x8b1f) {
			throw new DataFormatException("incorrect header");
		}
		if (input.remaining() < 10) {
			return false;
		}
		this.flags = input.get(input.position() + 3) & 0xff;
		if (input.get(input.position() + 2) != Deflater.DEFLATED || (this.flags & RESERVED) != 0) {
			throw new DataFormatException("incorrect header");
		}
		this.toSkip = 10;
		this.inMember = true;
		return true;
	}

	private boolean skipOptionalFields(ByteBuffer input) {
		while (this.toSkip > 0 || (this.flags & (EXTRA | NAME | COMMENT | HEADER_CHECKSUM)) != 0) {
			if (input.remaining() < ((this.toSkip == 0 && (this.flags & EXTRA) != 0) ? 2 : 1)) {
				return false;
			}
			if (this.toSkip > 0) {
				input.get();
				this.toSkip--;
			}
			else if ((this.flags & EXTRA) != 0) {
				this.toSkip = input.getShort() & 0xffff;
				this.flags &= ~EXTRA;
			}
			else if ((this.flags & (NAME | COMMENT)) == 0) {
				this.toSkip = 2;
				this.flags &= ~HEADER_CHECKSUM;
			}
			else if (input.get() == 0) {
				this.flags &= ((this.flags & NAME) != 0) ? ~NAME : ~COMMENT;
			}
		}
		return true;
	}

	private boolean endMember(ByteBuffer input) throws DataFormatException {
		if (input.remaining() < 8) {
			return false;
		}
		if (input.getInt() != (int) this.checksum.getValue()
				|| input.getInt() != (int) this.inflater.getBytesWritten()) {
			throw new DataFormatException("incorrect checksum");
		}
		this.inflater.reset();
		this.checksum.reset();
		this.inMember = false;
		return true;
	}

	@Override
	public boolean isWhole() {
		return !this.inMember;
	}

	@Override
	public void close() {
		this.inflater.end();
	}

}
