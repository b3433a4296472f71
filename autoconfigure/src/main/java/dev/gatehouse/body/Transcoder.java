package dev.gatehouse.body;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CharsetEncoder;
import java.nio.charset.StandardCharsets;

import dev.gatehouse.Stage;
import dev.gatehouse.internal.body.ByteSource;
import dev.gatehouse.internal.body.Charsets;

/**
 * Turns text in another charset into UTF-8 as it streams.
 */
final class Transcoder implements ByteSource {

	private static final int CHUNK = 4096;

	private final ByteSource source;

	private final CharsetDecoder decoder;

	private final CharsetEncoder encoder = StandardCharsets.UTF_8.newEncoder();

	private final ByteBuffer input = ByteBuffer.allocate(CHUNK);

	private final CharBuffer characters;

	private final ByteBuffer output;

	private long consumed;

	private boolean ended;

	Transcoder(ByteSource source, Charset charset, int skipped) {
		this.source = source;
		this.decoder = charset.newDecoder();
		this.consumed = skipped;
		// Large enough that neither step can overflow.
		this.characters = CharBuffer.allocate((CHUNK + 4) * (int) Math.ceil(this.decoder.maxCharsPerByte()));
		this.output = ByteBuffer.allocate(this.characters.capacity() * 3).flip();
	}

	@Override
	public int read(byte[] buffer, int offset, int length) throws IOException {
		while (!this.output.hasRemaining()) {
			if (this.ended) {
				return -1;
			}
			int count = this.source.read(this.input.array(), this.input.position(), this.input.remaining());
			if (count == 0) {
				return 0;
			}
			this.ended = count < 0;
			this.input.position(this.input.position() + Math.max(count, 0));
			convert();
		}
		int count = Math.min(length, this.output.remaining());
		this.output.get(buffer, offset, count);
		return count;
	}

	private void convert() {
		boolean invalid = this.decoder.decode(this.input.flip(), this.characters, this.ended).isError()
				|| (this.ended && this.decoder.flush(this.characters).isError())
				|| this.encoder.encode(this.characters.flip(), this.output.clear(), this.ended).isError();
		this.consumed += this.input.position();
		if (invalid) {
			throw Charsets.invalid(this.decoder.charset(), "at byte " + this.consumed, Stage.BODY);
		}
		this.input.compact();
		this.characters.compact();
		this.output.flip();
	}

}
