package dev.gatehouse.internal.response;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.util.Locale;
import java.util.Objects;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletRequestWrapper;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpHeaders;
import org.springframework.util.Assert;

import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.response.BodyHooks.Event;
import dev.gatehouse.internal.response.ResponseLock.Action;
import dev.gatehouse.internal.server.EmbeddedServer;
import dev.gatehouse.internal.server.ForwardAware;
import dev.gatehouse.internal.server.ServerExchange;

/**
 * The response of a stage that needs to see a body before it is sent. The rules of flush,
 * close, reset, length, charset, redirects, forwards and async work are here; the stage
 * only gives {@link BodyHooks}.
 */
public final class BufferedResponse extends HookedResponse implements ForwardAware {

	private final HeldBody body;

	private final BodyOutput output;

	private final BodyHooks hooks;

	private final ServerExchange server;

	private BufferedRequest request;

	private boolean gaveStream;

	private @Nullable PrintWriter writer;

	public BufferedResponse(HttpServletRequest request, HttpServletResponse response, BodyHooks hooks) {
		super(response);
		this.hooks = hooks;
		Exchange exchange = Exchange.of(request);
		this.server = exchange.getServer();
		this.output = new BodyOutput(this, exchange);
		this.body = new HeldBody(this.output, hooks, request, this.server);
		this.request = new BufferedRequest(request, this, this.body);
		if (this.server == ServerExchange.GENERIC) {
			EmbeddedServer.of(request).prepareForHeldBody(request);
		}
		request.setAttribute(hooks.getClass().getName(), this);
	}

	/**
	 * Run the rest of the first dispatch with this response.
	 */
	public void filter(FilterChain chain) throws IOException, ServletException {
		dispatch(this.request, this, chain);
	}

	/**
	 * Run the rest of a forward or an async dispatch, with the response that the first
	 * dispatch made for hooks of this class, if it did.
	 */
	public static void resume(Class<? extends BodyHooks> hooks, ServletRequest request, ServletResponse response,
			FilterChain chain) throws IOException, ServletException {
		if (request.getAttribute(hooks.getName()) instanceof BufferedResponse buffered) {
			buffered.resume(request, response, chain);
		}
		else {
			chain.doFilter(request, response);
		}
	}

	private void resume(ServletRequest request, ServletResponse response, FilterChain chain)
			throws IOException, ServletException {
		boolean wrapped = isWithin(response);
		if (request.getDispatcherType() != DispatcherType.ASYNC) {
			if (wrapped && request.getDispatcherType() == DispatcherType.FORWARD
					&& this.server.forwardReleasesOutput()) {
				// Jetty clears its own response for a forward, past any wrapper.
				clearedForForward();
			}
			chain.doFilter(request, response);
		}
		else if (!wrapped && this.body.passes()) {
			chain.doFilter(request, response);
		}
		else {
			// The dispatch may have brought back the server's own request.
			if (!(request instanceof ServletRequestWrapper wrapper
					&& (wrapper == this.request || wrapper.isWrapperFor(this.request)))) {
				this.request = new BufferedRequest((HttpServletRequest) request, this, this.body);
				request = this.request;
			}
			dispatch(request, rewrap(response), chain);
		}
	}

	private void dispatch(ServletRequest request, ServletResponse response, FilterChain chain)
			throws IOException, ServletException {
		try {
			chain.doFilter(request, response);
		}
		catch (Throwable ex) {
			this.body.abandon();
			throw ex;
		}
		if (request.isAsyncStarted()) {
			this.request.leftAsync();
		}
		else {
			this.body.finish();
		}
	}

	@Override
	public ServletOutputStream getOutputStream() throws IOException {
		Assert.state(this.writer == null, "getWriter() has already been called for this response");
		if (!this.gaveStream) {
			this.body.consider(Event.WRITE, 0);
			this.gaveStream = !this.body.passes();
		}
		return this.gaveStream ? this.body : super.getOutputStream();
	}

	@Override
	public PrintWriter getWriter() throws IOException {
		Assert.state(!this.gaveStream, "getOutputStream() has already been called for this response");
		if (this.writer == null) {
			this.body.consider(Event.WRITE, 0);
			if (this.body.passes()) {
				return super.getWriter();
			}
			String charset = Objects.requireNonNullElse(getCharacterEncoding(), "ISO-8859-1");
			this.writer = new ResponseWriter(new HeldText(this.body, this.output, charset), this, this.server);
			announce(charset);
		}
		return this.writer;
	}

	/**
	 * Name the charset, as a server does for its own writer. Jetty leaves out one that
	 * goes without saying for the type, as UTF-8 does for JSON.
	 */
	private void announce(String charset) {
		String fallback = this.request.getServletContext().getResponseCharacterEncoding();
		if (charset.equalsIgnoreCase(Objects.requireNonNullElse(fallback, "ISO-8859-1"))) {
			getResponse().setCharacterEncoding(charset);
		}
	}

	/**
	 * Undo a call's change to the charset that our writer has begun with.
	 */
	private void keepCharset() {
		Charset charset = this.output.charset();
		if (charset != null && !charset.name().equalsIgnoreCase(getCharacterEncoding())) {
			getResponse().setCharacterEncoding(charset.name());
		}
	}

	@Override
	void change(Action<RuntimeException> call) {
		call.run();
		keepCharset();
	}

	@Override
	public void setLocale(Locale locale) {
		super.setLocale(locale);
		changed(HttpHeaders.CONTENT_LANGUAGE, (locale != null) ? locale.toLanguageTag() : null, true);
	}

	@Override
	public void setCharacterEncoding(@Nullable String charset) {
		if (this.writer == null) {
			super.setCharacterEncoding(charset);
		}
	}

	@Override
	public void setContentLengthLong(long length) {
		declare(length);
		super.setContentLengthLong(length);
	}

	@Override
	void header(String name, @Nullable String value, boolean replaces) {
		if (HttpHeaders.CONTENT_LENGTH.equalsIgnoreCase(name) && (replaces || value != null)) {
			declare(parseLength(value));
		}
		passHeader(name, value, replaces);
		keepCharset();
		changed(name, value, replaces);
	}

	private void changed(@Nullable String name, @Nullable String value, boolean replaces) {
		if (name != null && (value != null || replaces) && !this.body.passes() && !isIgnored()) {
			this.hooks.headerChanged(name, value, replaces);
		}
	}

	private void declare(long length) {
		if (!this.body.passes() && !isIgnored()) {
			unchecked(() -> this.body.declareLength(length));
		}
	}

	private static void unchecked(Action<IOException> call) {
		try {
			call.run();
		}
		catch (IOException ex) {
			throw new UncheckedIOException(ex);
		}
	}

	@Override
	public void setBufferSize(int size) {
		if (!this.body.isEmpty()) {
			unchecked(() -> this.body.release(Event.DIRECT, 0));
		}
		super.setBufferSize(size);
	}

	@Override
	public void flushBuffer() throws IOException {
		this.body.flush();
	}

	@Override
	void clear(boolean headToo, Action<RuntimeException> call) {
		call.run();
		if (!headToo) {
			this.body.discard();
		}
		else if (!isIgnored()) {
			startOver();
			declare(-1);
		}
	}

	@Override
	public void clearedForForward() {
		startOver();
	}

	private void startOver() {
		this.body.discard();
		this.output.forget();
		this.gaveStream = false;
		this.writer = null;
	}

	@Override
	void error(int status, @Nullable String message, Action<IOException> call) throws IOException {
		if (status >= SC_OK && !isIgnored()) {
			this.body.abandon();
		}
		call.run();
	}

	@Override
	void redirect(String location, boolean clearBuffer, Action<IOException> call) throws IOException {
		// Jetty would close its stream before it says so, and cut the encoding short.
		Assert.state(clearBuffer || this.body.passes() || !isCommitted(), "The response has been committed");
		if (clearBuffer && !isIgnored()) {
			this.body.abandon();
		}
		else if (!isIgnored()) {
			this.body.release(Event.REPLACED, 0);
		}
		call.run();
	}

	/**
	 * Whether the server ignores or refuses a change to the head. Tomcat puts the wrapper
	 * that does so for an include beneath ours.
	 */
	private boolean isIgnored() {
		return isCommitted() || this.request.getDispatcherType() == DispatcherType.INCLUDE;
	}

}
