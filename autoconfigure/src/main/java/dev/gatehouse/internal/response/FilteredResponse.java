package dev.gatehouse.internal.response;

import java.io.IOException;
import java.io.PrintWriter;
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
public abstract class FilteredResponse extends DescribedResponse {

	private final FilteredRequest request;

	private @Nullable ServletOutputStream target;

	private @Nullable ServletOutputStream stream;

	private @Nullable PrintWriter writer;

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
			fixCharset(charset);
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
			forgetLength();
			forgetOutput();
		}
	}

	private void forgetOutput() {
		this.target = null;
		this.stream = null;
		this.writer = null;
		releaseCharset();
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
		redirecting();
		handOver();
		super.sendRedirect(location);
	}

	@Override
	public void sendRedirect(String location, int status) throws IOException {
		redirecting();
		handOver();
		super.sendRedirect(location, status);
	}

	@Override
	public void sendRedirect(String location, boolean clearBuffer) throws IOException {
		sendRedirect(location, SC_FOUND, clearBuffer);
	}

	@Override
	public void sendRedirect(String location, int status, boolean clearBuffer) throws IOException {
		redirecting();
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

	/**
	 * The server is about to send a redirect.
	 */
	protected void redirecting() {
	}

	private void handOver() {
		if (!isIncluding()) {
			abandon();
			// The response beneath may give out a stream that ignores what follows.
			this.target = null;
		}
	}

	@Override
	final boolean isIncluding() {
		return this.request.getDispatcherType() == DispatcherType.INCLUDE;
	}

}
