package dev.gatehouse.internal.response;

import java.io.IOException;
import java.util.Objects;

import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.WriteListener;

/**
 * The stream of a {@link FilteredResponse}.
 */
final class FilteredStream extends ServletOutputStream {

	private final FilteredResponse response;

	FilteredStream(FilteredResponse response) {
		this.response = response;
	}

	@Override
	public void write(int value) throws IOException {
		this.response.write(new byte[] { (byte) value }, 0, 1);
	}

	@Override
	public void write(byte[] bytes, int offset, int length) throws IOException {
		Objects.checkFromIndexSize(offset, length, bytes.length);
		this.response.write(bytes, offset, length);
	}

	@Override
	public void flush() throws IOException {
		this.response.flush();
	}

	@Override
	public void close() throws IOException {
		this.response.close();
	}

	@Override
	public boolean isReady() {
		try {
			return this.response.isReady();
		}
		catch (IOException ex) {
			return false;
		}
	}

	@Override
	public void setWriteListener(WriteListener listener) {
		try {
			this.response.setWriteListener(listener);
		}
		catch (IOException ex) {
			listener.onError(ex);
		}
	}

}
