package dev.gatehouse.internal.response;

import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.UnsupportedEncodingException;
import java.io.Writer;
import java.nio.charset.Charset;

/**
 * Turns text into the bytes of a {@link HeldBody}. It keeps nothing back between calls,
 * so a reset or the end of the request finds every byte in the body.
 */
final class HeldText implements ResponseWriter.Target {

	private final HeldBody body;

	private final BodyOutput output;

	private final Writer encoder;

	/** Whether the encoder has half a surrogate pair. */
	private boolean midway;

	HeldText(HeldBody body, BodyOutput output, String charset) throws UnsupportedEncodingException {
		this.body = body;
		this.output = output;
		this.encoder = new OutputStreamWriter(new FilterOutputStream(body) {

			@Override
			public void write(byte[] bytes, int offset, int length) throws IOException {
				body.write(bytes, offset, length);
			}

			@Override
			public void flush() {
				// The encoder is emptied after each write, which must send nothing.
			}

		}, charset);
		output.writtenAs(Charset.forName(charset));
	}

	@Override
	public void write(String text) throws IOException {
		this.body.consider(BodyHooks.Event.WRITE, text.length());
		if (passes() && !this.midway) {
			this.output.writer().write(text);
		}
		else if (!text.isEmpty()) {
			this.encoder.write(text);
			this.encoder.flush();
			this.midway = Character.isHighSurrogate(text.charAt(text.length() - 1));
		}
	}

	@Override
	public void flush() throws IOException {
		this.body.flush();
	}

	@Override
	public void check() throws IOException {
		if (!this.body.isClosed()) {
			flush();
		}
		if (passes()) {
			ResponseWriter.check(this.output.writer());
		}
	}

	private boolean passes() {
		return this.body.passes() && this.output.takesText();
	}

	@Override
	public void close() throws IOException {
		this.body.close();
	}

}
