package dev.gatehouse.accesslog;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.Objects;

import jakarta.servlet.ReadListener;
import jakarta.servlet.ServletInputStream;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import org.jspecify.annotations.Nullable;

import org.springframework.web.util.WebUtils;

/**
 * Shows a {@link CapturedBody} what the application reads, and reads nothing itself.
 */
final class CapturingRequest extends HttpServletRequestWrapper {

	private final CapturedBody body;

	private @Nullable ServletInputStream stream;

	private @Nullable BufferedReader reader;

	CapturingRequest(HttpServletRequest request, CapturedBody body) {
		super(request);
		this.body = body;
	}

	@Override
	public ServletInputStream getInputStream() throws IOException {
		if (this.stream == null) {
			this.stream = new CapturingStream(super.getInputStream(), this.body);
		}
		return this.stream;
	}

	@Override
	public BufferedReader getReader() throws IOException {
		if (this.reader == null) {
			this.reader = new BufferedReader(new InputStreamReader(getInputStream(),
					Objects.requireNonNullElse(getCharacterEncoding(), WebUtils.DEFAULT_CHARACTER_ENCODING)));
		}
		return this.reader;
	}

	private static final class CapturingStream extends ServletInputStream {

		private final ServletInputStream in;

		private final CapturedBody body;

		CapturingStream(ServletInputStream in, CapturedBody body) {
			this.in = in;
			this.body = body;
		}

		@Override
		public int read() throws IOException {
			int value = this.in.read();
			if (value >= 0) {
				this.body.add(new byte[] { (byte) value }, 0, 1);
			}
			return value;
		}

		@Override
		public int read(byte[] buffer, int offset, int length) throws IOException {
			int count = this.in.read(buffer, offset, length);
			if (count > 0) {
				this.body.add(buffer, offset, count);
			}
			return count;
		}

		@Override
		public int available() throws IOException {
			return this.in.available();
		}

		@Override
		public void close() throws IOException {
			this.in.close();
		}

		@Override
		public boolean isFinished() {
			return this.in.isFinished();
		}

		@Override
		public boolean isReady() {
			return this.in.isReady();
		}

		@Override
		public void setReadListener(ReadListener listener) {
			this.in.setReadListener(listener);
		}

	}

}
