package dev.gatehouse.timeout;

import java.io.IOException;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;

import jakarta.servlet.http.Cookie;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpServletResponseWrapper;
import org.jspecify.annotations.Nullable;

import org.springframework.util.StringUtils;

/**
 * Stands between the handler and a response that is not thread-safe. Every call passes
 * under one lock, and once the gate is shut none passes: the response is then the
 * deadline's alone, even after the server has recycled it. What is not overridden here,
 * {@link TimedResponse} turns into calls that are.
 */
final class ResponseGate extends HttpServletResponseWrapper {

	private final ReentrantLock lock = new ReentrantLock();

	private volatile boolean shut;

	private boolean whole;

	ResponseGate(HttpServletResponse response) {
		super(response);
	}

	boolean tryHold() {
		return this.lock.tryLock();
	}

	void release() {
		this.lock.unlock();
	}

	void shut() {
		this.shut = true;
	}

	boolean hasBegun() {
		return super.isCommitted();
	}

	/**
	 * Note, from within a call, that the handler has given the client all it will.
	 */
	void markWhole() {
		this.whole = true;
	}

	/**
	 * Whether a client could rightly take what it has. An event stream may end after any
	 * event.
	 */
	boolean mayEndHere() {
		return this.whole || StringUtils.startsWithIgnoreCase(super.getContentType(), "text/event-stream");
	}

	/**
	 * Make a call that sends something.
	 * @return false if the gate is shut
	 */
	boolean send(Output output) throws IOException {
		if (this.shut) {
			return false;
		}
		this.lock.lock();
		try {
			if (this.shut) {
				return false;
			}
			output.run();
			return true;
		}
		finally {
			this.lock.unlock();
		}
	}

	<T> T ask(Supplier<T> call, T whenShut) {
		if (this.shut) {
			return whenShut;
		}
		this.lock.lock();
		try {
			return this.shut ? whenShut : call.get();
		}
		finally {
			this.lock.unlock();
		}
	}

	private @Nullable String askText(Supplier<@Nullable String> call) {
		return ask(() -> Optional.ofNullable(call.get()), Optional.<String>empty()).orElse(null);
	}

	private void pass(Runnable call) {
		ask(() -> {
			call.run();
			return true;
		}, false);
	}

	private void end(Output output) throws IOException {
		send(() -> {
			output.run();
			markWhole();
		});
	}

	@Override
	public void sendError(int status) throws IOException {
		end(() -> super.sendError(status));
	}

	@Override
	public void sendError(int status, @Nullable String message) throws IOException {
		end(() -> super.sendError(status, message));
	}

	@Override
	public void sendRedirect(String location) throws IOException {
		end(() -> super.sendRedirect(location));
	}

	@Override
	public void sendRedirect(String location, int status) throws IOException {
		end(() -> super.sendRedirect(location, status));
	}

	@Override
	public void sendRedirect(String location, int status, boolean clearBuffer) throws IOException {
		end(() -> super.sendRedirect(location, status, clearBuffer));
	}

	/**
	 * Not once the gate is shut, or error handling further in would break the connection.
	 */
	@Override
	public boolean isCommitted() {
		return ask(super::isCommitted, false);
	}

	@Override
	public void setStatus(int status) {
		pass(() -> super.setStatus(status));
	}

	@Override
	public int getStatus() {
		return ask(super::getStatus, SC_SERVICE_UNAVAILABLE);
	}

	@Override
	public void setHeader(String name, @Nullable String value) {
		pass(() -> super.setHeader(name, value));
	}

	@Override
	public void setDateHeader(String name, long date) {
		pass(() -> super.setDateHeader(name, date));
	}

	@Override
	public void addHeader(String name, @Nullable String value) {
		pass(() -> super.addHeader(name, value));
	}

	@Override
	public void addDateHeader(String name, long date) {
		pass(() -> super.addDateHeader(name, date));
	}

	@Override
	public void addCookie(Cookie cookie) {
		pass(() -> super.addCookie(cookie));
	}

	@Override
	public boolean containsHeader(String name) {
		return ask(() -> super.containsHeader(name), false);
	}

	@Override
	public @Nullable String getHeader(String name) {
		return askText(() -> super.getHeader(name));
	}

	@Override
	public Collection<String> getHeaders(String name) {
		return ask(() -> super.getHeaders(name), List.of());
	}

	@Override
	public Collection<String> getHeaderNames() {
		return ask(super::getHeaderNames, List.of());
	}

	@Override
	public void setContentType(@Nullable String type) {
		pass(() -> super.setContentType(type));
	}

	@Override
	public @Nullable String getContentType() {
		return askText(super::getContentType);
	}

	@Override
	public void setCharacterEncoding(@Nullable String charset) {
		pass(() -> super.setCharacterEncoding(charset));
	}

	@Override
	public String getCharacterEncoding() {
		return ask(super::getCharacterEncoding, "UTF-8");
	}

	@Override
	public void setContentLengthLong(long length) {
		pass(() -> super.setContentLengthLong(length));
	}

	@Override
	public void setLocale(Locale locale) {
		pass(() -> super.setLocale(locale));
	}

	@Override
	public Locale getLocale() {
		return ask(super::getLocale, Locale.getDefault());
	}

	@Override
	public void setTrailerFields(Supplier<Map<String, String>> fields) {
		pass(() -> super.setTrailerFields(fields));
	}

	@Override
	public void setBufferSize(int size) {
		pass(() -> super.setBufferSize(size));
	}

	@Override
	public int getBufferSize() {
		return ask(super::getBufferSize, 0);
	}

	@Override
	public void reset() {
		pass(super::reset);
	}

	@Override
	public void resetBuffer() {
		pass(super::resetBuffer);
	}

	interface Output {

		void run() throws IOException;

	}

}
