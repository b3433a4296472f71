package dev.gatehouse.diagnostics;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;

import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.WriteListener;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpServletResponseWrapper;
import org.jspecify.annotations.Nullable;

/**
 * Stamps the timing headers at the last safe moment: before the first output, which may
 * commit the response.
 */
final class TimedResponse extends HttpServletResponseWrapper {

	private final TimingHeaders headers;

	private volatile boolean begun;

	TimedResponse(HttpServletResponse response, TimingHeaders headers) {
		super(response);
		this.headers = headers;
	}

	void begin() {
		if (!this.begun && !isCommitted()) {
			this.begun = true;
			this.headers.stamp();
		}
	}

	@Override
	public void setHeader(String name, @Nullable String value) {
		if (!this.headers.collect(name, value, true)) {
			super.setHeader(name, value);
		}
	}

	@Override
	public void addHeader(String name, @Nullable String value) {
		if (!this.headers.collect(name, value, false)) {
			super.addHeader(name, value);
		}
	}

	@Override
	public void reset() {
		super.reset();
		this.begun = false;
	}

	@Override
	public void flushBuffer() throws IOException {
		begin();
		super.flushBuffer();
	}

	@Override
	public void sendError(int status) throws IOException {
		begin();
		super.sendError(status);
	}

	@Override
	public void sendError(int status, @Nullable String message) throws IOException {
		begin();
		super.sendError(status, message);
	}

	@Override
	public void sendRedirect(String location) throws IOException {
		begin();
		super.sendRedirect(location);
	}

	@Override
	public void sendRedirect(String location, int status) throws IOException {
		begin();
		super.sendRedirect(location, status);
	}

	@Override
	public void sendRedirect(String location, boolean clearBuffer) throws IOException {
		begin();
		super.sendRedirect(location, clearBuffer);
	}

	@Override
	public void sendRedirect(String location, int status, boolean clearBuffer) throws IOException {
		begin();
		super.sendRedirect(location, status, clearBuffer);
	}

	@Override
	public ServletOutputStream getOutputStream() throws IOException {
		return new Bytes(super.getOutputStream());
	}

	@Override
	public PrintWriter getWriter() throws IOException {
		PrintWriter writer = super.getWriter();
		return new PrintWriter(new Characters(writer)) {

			@Override
			public boolean checkError() {
				begin();
				return writer.checkError();
			}

		};
	}

	private final class Bytes extends ServletOutputStream {

		private final ServletOutputStream out;

		Bytes(ServletOutputStream out) {
			this.out = out;
		}

		private ServletOutputStream begun() {
			begin();
			return this.out;
		}

		@Override
		public void write(int b) throws IOException {
			begun().write(b);
		}

		@Override
		public void write(byte[] bytes, int offset, int length) throws IOException {
			begun().write(bytes, offset, length);
		}

		@Override
		public void print(String text) throws IOException {
			begun().print(text);
		}

		@Override
		public void flush() throws IOException {
			begun().flush();
		}

		@Override
		public void close() throws IOException {
			begun().close();
		}

		@Override
		public boolean isReady() {
			return this.out.isReady();
		}

		@Override
		public void setWriteListener(WriteListener listener) {
			this.out.setWriteListener(listener);
		}

	}

	private final class Characters extends Writer {

		private final Writer out;

		Characters(Writer out) {
			this.out = out;
		}

		@Override
		public void write(char[] characters, int offset, int length) throws IOException {
			begin();
			this.out.write(characters, offset, length);
		}

		@Override
		public void flush() throws IOException {
			begin();
			this.out.flush();
		}

		@Override
		public void close() throws IOException {
			begin();
			this.out.close();
		}

	}

}
