package dev.gatehouse.internal.response;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.Charset;
import java.util.Objects;

import jakarta.servlet.AsyncContext;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.WriteListener;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpServletResponseWrapper;
import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpHeaders;
import org.springframework.util.Assert;
import org.springframework.web.util.WebUtils;

/**
 * A response whose body passes through a stage. Stream and writer both end in
 * {@link #write}, with nothing buffered on the way, and the stage learns how the body
 * ends: {@link #finish} or {@link #abandon}, however the request is dispatched. After
 * either, an error may still be written through it.
 */
public abstract class FilteredResponse extends HttpServletResponseWrapper {

	private final FilteredRequest request;

	private @Nullable ServletOutputStream target;

	private @Nullable ServletOutputStream stream;

	private @Nullable PrintWriter writer;

	private @Nullable String writerCharset;

	private long declaredLength = -1;

	protected FilteredResponse(HttpServletRequest request, HttpServletResponse response) {
		super(response);
		this.request = new FilteredRequest(request, this);
	}

	/**
	 * Run the rest of the first dispatch with this response.
	 */
	public final void filter(FilterChain chain) throws IOException, ServletException {
		dispatch(this.request, this, chain);
	}

	/**
	 * Run the rest of a later dispatch, whose response already holds the stage's wrapper
	 * if there is one.
	 */
	public static void resume(Class<? extends FilteredResponse> type, ServletRequest request, ServletResponse response,
			FilterChain chain) throws IOException, ServletException {
		FilteredResponse filtered = WebUtils.getNativeResponse(response, type);
		if (filtered != null && request.getDispatcherType() == DispatcherType.ASYNC) {
			filtered.dispatch(request, response, chain);
			return;
		}
		if (filtered != null && request.getDispatcherType() == DispatcherType.FORWARD) {
			// Jetty clears its own response for a forward, past any wrapper.
			filtered.resetBuffer();
			filtered.forgetOutput();
		}
		chain.doFilter(request, response);
	}

	protected void dispatch(ServletRequest request, ServletResponse response, FilterChain chain)
			throws IOException, ServletException {
		try {
			chain.doFilter(request, response);
		}
		catch (Throwable ex) {
			abandon();
			throw ex;
		}
		if (request.isAsyncStarted()) {
			this.request.abandonIfUnanswered();
		}
		else {
			finish();
		}
	}

	protected abstract void write(byte[] bytes, int offset, int length) throws IOException;

	protected abstract void flush() throws IOException;

	protected abstract void close() throws IOException;

	/**
	 * The application has written all of the body.
	 */
	protected abstract void finish() throws IOException;

	/**
	 * The application failed, or left the answer to the server.
	 */
	protected abstract void abandon();

	/**
	 * The application takes back what it has written. If the response is committed, it is
	 * about to be told that it cannot.
	 */
	protected abstract void discard();

	protected void setWriteListener(WriteListener listener) throws IOException {
		target().setWriteListener(listener);
	}

	protected boolean isReady() throws IOException {
		return target().isReady();
	}

	/**
	 * Decorate the context of an asynchronous cycle that has just begun.
	 */
	protected FilteredAsyncContext asyncStarted(AsyncContext context) {
		return new FilteredAsyncContext(context, this);
	}

	protected final HttpServletRequest request() {
		return this.request;
	}

	/**
	 * The stream of the response beneath.
	 */
	protected final ServletOutputStream target() throws IOException {
		ServletOutputStream target = this.target;
		if (target == null) {
			target = getResponse().getOutputStream();
			this.target = target;
		}
		return target;
	}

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

	@Override
	public ServletOutputStream getOutputStream() {
		Assert.state(this.writer == null, "getWriter() has already been called for this response");
		if (this.stream == null) {
			this.stream = new FilteredStream(this);
		}
		return this.stream;
	}

	@Override
	public PrintWriter getWriter() throws IOException {
		Assert.state(this.stream == null, "getOutputStream() has already been called for this response");
		if (this.writer == null) {
			String charset = Objects.requireNonNullElse(getCharacterEncoding(), "ISO-8859-1");
			PrintWriter writer = new PrintWriter(new FilteredWriter(this, charset));
			setCharacterEncoding(charset);
			this.writerCharset = charset;
			this.writer = writer;
		}
		return this.writer;
	}

	@Override
	public void flushBuffer() throws IOException {
		flush();
	}

	@Override
	public void resetBuffer() {
		discard();
		super.resetBuffer();
	}

	@Override
	public void reset() {
		if (!isIncluding()) {
			discard();
			super.reset();
			this.declaredLength = -1;
			forgetOutput();
		}
	}

	private void forgetOutput() {
		this.target = null;
		this.stream = null;
		this.writer = null;
		this.writerCharset = null;
	}

	@Override
	public void sendError(int status) throws IOException {
		handOver();
		super.sendError(status);
	}

	@Override
	public void sendError(int status, @Nullable String message) throws IOException {
		handOver();
		super.sendError(status, message);
	}

	@Override
	public void sendRedirect(String location) throws IOException {
		handOver();
		super.sendRedirect(location);
	}

	@Override
	public void sendRedirect(String location, int status) throws IOException {
		handOver();
		super.sendRedirect(location, status);
	}

	@Override
	public void sendRedirect(String location, boolean clearBuffer) throws IOException {
		sendRedirect(location, SC_FOUND, clearBuffer);
	}

	@Override
	public void sendRedirect(String location, int status, boolean clearBuffer) throws IOException {
		if (clearBuffer) {
			handOver();
		}
		else if (!isIncluding() && !isCommitted()) {
			setStatus(status);
			setHeader(HttpHeaders.LOCATION, location);
			finish();
			if (isCommitted()) {
				return;
			}
		}
		super.sendRedirect(location, status, clearBuffer);
	}

	private void handOver() {
		if (!isIncluding()) {
			abandon();
			// The response beneath may give out a stream that ignores what follows.
			this.target = null;
		}
	}

	/**
	 * Tomcat puts the wrapper that makes an include ignore such calls beneath ours.
	 */
	private boolean isIncluding() {
		return this.request.getDispatcherType() == DispatcherType.INCLUDE;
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
