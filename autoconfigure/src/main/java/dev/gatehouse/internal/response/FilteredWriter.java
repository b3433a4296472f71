package dev.gatehouse.internal.response;

import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.UnsupportedEncodingException;
import java.io.Writer;

/**
 * The writer of a {@link FilteredResponse}. It keeps nothing back between calls, so a
 * reset or the end of the request finds every byte in the response.
 */
final class FilteredWriter extends Writer {

	private final FilteredResponse response;

	private final Writer encoder;

	FilteredWriter(FilteredResponse response, String charset) throws UnsupportedEncodingException {
		this.response = response;
		// This stream's flush does nothing, so the encoder can be emptied at will.
		this.encoder = new OutputStreamWriter(new OutputStream() {

			@Override
			public void write(int value) throws IOException {
				write(new byte[] { (byte) value }, 0, 1);
			}

			@Override
			public void write(byte[] bytes, int offset, int length) throws IOException {
				response.write(bytes, offset, length);
			}

		}, charset);
	}

	@Override
	public void write(char[] text, int offset, int length) throws IOException {
		this.encoder.write(text, offset, length);
		this.encoder.flush();
	}

	@Override
	public void flush() throws IOException {
		this.response.flush();
	}

	@Override
	public void close() throws IOException {
		this.response.close();
	}

}
