package dev.gatehouse.errors;

import java.io.IOException;
import java.io.OutputStream;

import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.WriteListener;

/**
 * A servlet stream over one that never blocks.
 */
final class SinkOutputStream extends ServletOutputStream {

	private final OutputStream sink;

	SinkOutputStream(OutputStream sink) {
		this.sink = sink;
	}

	@Override
	public void write(int b) throws IOException {
		this.sink.write(b);
	}

	@Override
	public void write(byte[] bytes, int offset, int length) throws IOException {
		this.sink.write(bytes, offset, length);
	}

	@Override
	public boolean isReady() {
		return true;
	}

	@Override
	public void setWriteListener(WriteListener listener) {
		throw new IllegalStateException("The request has been answered with an error");
	}

}
