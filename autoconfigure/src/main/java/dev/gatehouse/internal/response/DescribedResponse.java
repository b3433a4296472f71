package dev.gatehouse.internal.response;

import java.nio.charset.Charset;

import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpServletResponseWrapper;
import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpHeaders;

/**
 * Knows the length and the charset that the application has given its body, by whichever
 * of the many calls. A server does this for its own stream and writer only.
 */
public abstract class DescribedResponse extends HttpServletResponseWrapper {

	private @Nullable String writerCharset;

	private long declaredLength = -1;

	DescribedResponse(HttpServletResponse response) {
		super(response);
	}

	/**
	 * Tomcat puts the wrapper that makes an include ignore such calls beneath ours.
	 */
	abstract boolean isIncluding();

	/**
	 * The length that the application gave the body, or -1.
	 */
	protected final long declaredLength() {
		return this.declaredLength;
	}

	/**
	 * Whether the application's length is also that of the body as it is sent.
	 */
	protected boolean keepsLength() {
		return true;
	}

	final void forgetLength() {
		this.declaredLength = -1;
	}

	/**
	 * A writer has been handed out, so the charset can change no more.
	 */
	final void fixCharset(String charset) {
		setCharacterEncoding(charset);
		this.writerCharset = charset;
	}

	final void releaseCharset() {
		this.writerCharset = null;
	}

	@Override
	public void setContentLength(int length) {
		setContentLengthLong(length);
	}

	@Override
	public void setContentLengthLong(long length) {
		if (!isIncluding() && !isCommitted()) {
			this.declaredLength = length;
			if (keepsLength()) {
				super.setContentLengthLong(length);
			}
		}
	}

	@Override
	public void setHeader(String name, @Nullable String value) {
		if (!setContentHeader(name, value)) {
			super.setHeader(name, value);
		}
	}

	@Override
	public void addHeader(String name, @Nullable String value) {
		if (value == null || !setContentHeader(name, value)) {
			super.addHeader(name, value);
		}
	}

	@Override
	public void setIntHeader(String name, int value) {
		setHeader(name, Integer.toString(value));
	}

	@Override
	public void addIntHeader(String name, int value) {
		addHeader(name, Integer.toString(value));
	}

	private boolean setContentHeader(String name, @Nullable String value) {
		if (HttpHeaders.CONTENT_LENGTH.equalsIgnoreCase(name)) {
			setContentLengthLong(parseLength(value));
			return true;
		}
		if (this.writerCharset != null && HttpHeaders.CONTENT_TYPE.equalsIgnoreCase(name)) {
			setContentType(value);
			return true;
		}
		return false;
	}

	private static long parseLength(@Nullable String value) {
		try {
			return (value != null) ? Long.parseLong(value.strip()) : -1;
		}
		catch (NumberFormatException ex) {
			return -1;
		}
	}

	@Override
	public void setContentType(@Nullable String type) {
		super.setContentType(type);
		if (this.writerCharset != null && type != null) {
			super.setCharacterEncoding(this.writerCharset);
		}
	}

	@Override
	public void setCharacterEncoding(@Nullable String charset) {
		if (this.writerCharset == null) {
			super.setCharacterEncoding(charset);
		}
	}

	@Override
	public void setCharacterEncoding(@Nullable Charset charset) {
		setCharacterEncoding((charset != null) ? charset.name() : null);
	}

}
