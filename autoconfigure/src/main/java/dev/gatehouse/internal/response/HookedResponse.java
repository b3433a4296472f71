package dev.gatehouse.internal.response;

import java.io.IOException;
import java.nio.charset.Charset;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;

import jakarta.servlet.ServletResponse;
import jakarta.servlet.ServletResponseWrapper;
import jakarta.servlet.http.Cookie;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpServletResponseWrapper;
import org.jspecify.annotations.Nullable;

import dev.gatehouse.internal.response.ResponseLock.Action;

/**
 * The base of both response wrappers. It reduces the Servlet API's many ways to change
 * the head, take output back, send an error or redirect to one hook each, and keeps a
 * wrapper in play over async dispatches.
 * <p>
 * An error or a redirect goes on in the form in which it came, as a wrapper further out
 * may override only that one.
 */
abstract class HookedResponse extends HttpServletResponseWrapper {

	private static final DateTimeFormatter HTTP_DATE = DateTimeFormatter
		.ofPattern("EEE, dd MMM y HH:mm:ss 'GMT'", Locale.US)
		.withZone(ZoneOffset.UTC);

	HookedResponse(HttpServletResponse response) {
		super(response);
	}

	/**
	 * Set a header, or add a line to it.
	 */
	abstract void header(String name, @Nullable String value, boolean replaces);

	/**
	 * Make a call that changes the head in another way.
	 */
	abstract void change(Action<RuntimeException> call);

	/**
	 * Make a call that takes back the body, and perhaps the head.
	 */
	abstract void clear(boolean headToo, Action<RuntimeException> call);

	/**
	 * Make a call that ends the response with an error. A status below 200 ends nothing.
	 */
	abstract void error(int status, @Nullable String message, Action<IOException> call) throws IOException;

	abstract void redirect(String location, boolean clearBuffer, Action<IOException> call) throws IOException;

	final boolean isWithin(ServletResponse response) {
		return response == this || (response instanceof ServletResponseWrapper wrapper && wrapper.isWrapperFor(this));
	}

	/**
	 * The response to go on with in an async dispatch, which brings back either the
	 * wrappers or the server's own.
	 */
	final ServletResponse rewrap(ServletResponse response) {
		if (isWithin(response)) {
			return response;
		}
		setResponse(response);
		return this;
	}

	final void passHeader(String name, @Nullable String value, boolean replaces) {
		if (replaces) {
			super.setHeader(name, value);
		}
		else {
			super.addHeader(name, value);
		}
	}

	/**
	 * The value of a {@code Content-Length}, or -1.
	 */
	static long parseLength(@Nullable String value) {
		try {
			return (value != null) ? Long.parseLong(value.strip()) : -1;
		}
		catch (NumberFormatException ex) {
			return -1;
		}
	}

	@Override
	public void setHeader(String name, @Nullable String value) {
		header(name, value, true);
	}

	@Override
	public void addHeader(String name, @Nullable String value) {
		header(name, value, false);
	}

	@Override
	public void setIntHeader(String name, int value) {
		setHeader(name, Integer.toString(value));
	}

	@Override
	public void addIntHeader(String name, int value) {
		addHeader(name, Integer.toString(value));
	}

	@Override
	public void setDateHeader(String name, long date) {
		setHeader(name, HTTP_DATE.format(Instant.ofEpochMilli(date)));
	}

	@Override
	public void addDateHeader(String name, long date) {
		addHeader(name, HTTP_DATE.format(Instant.ofEpochMilli(date)));
	}

	@Override
	public void setContentLength(int length) {
		setContentLengthLong(length);
	}

	@Override
	public void setCharacterEncoding(@Nullable Charset charset) {
		setCharacterEncoding((charset != null) ? charset.name() : null);
	}

	@Override
	public void setContentLengthLong(long length) {
		change(() -> super.setContentLengthLong(length));
	}

	@Override
	public void addCookie(Cookie cookie) {
		change(() -> super.addCookie(cookie));
	}

	@Override
	public void setContentType(@Nullable String type) {
		change(() -> super.setContentType(type));
	}

	@Override
	public void setCharacterEncoding(@Nullable String charset) {
		change(() -> super.setCharacterEncoding(charset));
	}

	@Override
	public void setLocale(Locale locale) {
		change(() -> super.setLocale(locale));
	}

	@Override
	public void setTrailerFields(Supplier<Map<String, String>> fields) {
		change(() -> super.setTrailerFields(fields));
	}

	@Override
	public void reset() {
		clear(true, super::reset);
	}

	@Override
	public void resetBuffer() {
		clear(false, super::resetBuffer);
	}

	@Override
	public void sendError(int status) throws IOException {
		error(status, null, () -> super.sendError(status));
	}

	@Override
	public void sendError(int status, @Nullable String message) throws IOException {
		error(status, message, () -> super.sendError(status, message));
	}

	@Override
	public void sendRedirect(String location) throws IOException {
		redirect(location, true, () -> super.sendRedirect(location));
	}

	@Override
	public void sendRedirect(String location, int status) throws IOException {
		redirect(location, true, () -> super.sendRedirect(location, status));
	}

	@Override
	public void sendRedirect(String location, boolean clearBuffer) throws IOException {
		redirect(location, clearBuffer, () -> super.sendRedirect(location, clearBuffer));
	}

	@Override
	public void sendRedirect(String location, int status, boolean clearBuffer) throws IOException {
		redirect(location, clearBuffer, () -> super.sendRedirect(location, status, clearBuffer));
	}

}
