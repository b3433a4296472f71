package dev.gatehouse.internal.response;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Consumer;

import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpHeaders;
import org.springframework.util.Assert;
import org.springframework.util.CollectionUtils;

import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.exchange.StageHeaders;
import dev.gatehouse.internal.response.ResponseLock.Action;
import dev.gatehouse.internal.response.ResponseProgress.End;

/**
 * The wrapper around every response, outside all stages. It passes each call on to the
 * server, through the {@link ResponseLock}, and tells the {@link ResponseProgress} and
 * the {@link StageHeaders}.
 */
public final class ResponseGate extends HookedResponse {

	private static final String ATTRIBUTE = ResponseGate.class.getName();

	private final ResponseLock lock = new ResponseLock();

	private final Exchange exchange;

	private final StageHeaders headers;

	private final ResponseProgress progress;

	private @Nullable ErrorSender errors;

	private @Nullable GatedStream stream;

	private @Nullable PrintWriter writer;

	private @Nullable PrintWriter serversWriter;

	private int includes;

	private volatile @Nullable Consumer<String> varyListener;

	ResponseGate(HttpServletRequest request, HttpServletResponse response, Exchange exchange, Timers timers) {
		super(response);
		this.exchange = exchange;
		this.headers = exchange.getHeaders();
		this.progress = new ResponseProgress(this, exchange, this.lock, timers);
		request.setAttribute(ATTRIBUTE, this);
	}

	public static ResponseGate of(ServletRequest request) {
		return Objects.requireNonNull(find(request), "The request did not pass through Gatehouse's filters");
	}

	public static @Nullable ResponseGate find(ServletRequest request) {
		return (request.getAttribute(ATTRIBUTE) instanceof ResponseGate gate) ? gate : null;
	}

	public ResponseLock lock() {
		return this.lock;
	}

	public ResponseProgress progress() {
		return this.progress;
	}

	/**
	 * Answer {@code sendError} in the server's place, and hold back a close for as long
	 * as a failure may follow it.
	 */
	public void takeErrors(ErrorSender errors) {
		this.errors = errors;
	}

	/**
	 * Hear of each {@code Vary} line that the application sets, however late.
	 */
	public void onVary(Consumer<String> listener) {
		this.varyListener = listener;
	}

	boolean takesErrors() {
		return this.errors != null;
	}

	void including(int change) {
		this.includes += change;
	}

	@Override
	public ServletOutputStream getOutputStream() throws IOException {
		ServletOutputStream target = output(super::getOutputStream, this.stream);
		if (this.stream == null || !this.stream.isFor(target)) {
			this.stream = new GatedStream(target, this);
		}
		return this.stream;
	}

	@Override
	public PrintWriter getWriter() throws IOException {
		PrintWriter target = output(super::getWriter, this.writer);
		if (this.writer == null || this.serversWriter != target) {
			this.serversWriter = target;
			GatedText text = new GatedText((target != null) ? target : new PrintWriter(Writer.nullWriter()), this);
			this.writer = new ResponseWriter(text, this, this.exchange.getServer());
		}
		return this.writer;
	}

	/**
	 * The server's stream or writer, or none if nothing can reach it any more.
	 * @param known what was given out before. Clean-up code asks for that again, but only
	 * a handler that has not failed turns to the other.
	 */
	private <T> @Nullable T output(ResponseLock.Call<T, IOException> call, @Nullable Object known) throws IOException {
		if (known == null) {
			this.progress.releaseClose();
		}
		return (this.progress.getEnd() != End.ANSWERED) ? this.lock.ask(call) : null;
	}

	@Override
	public void flushBuffer() throws IOException {
		this.progress.send(0, super::flushBuffer);
	}

	@Override
	void error(int status, @Nullable String message, Action<IOException> call) throws IOException {
		if (status < SC_OK || this.includes > 0 || this.lock.isShut()) {
			// An interim response ends nothing, and the server ignores an include's
			// error.
			this.progress.releaseClose();
			this.lock.run(call);
			return;
		}
		assertNotClosed();
		if (this.errors != null && !isCommitted() && this.errors.send(status, message)) {
			flushBuffer();
			this.lock.run(() -> this.progress.ended(End.ANSWERED));
		}
		else {
			// The hooks go by the status.
			setStatus(status);
			end(End.ERROR, call);
		}
	}

	@Override
	void redirect(String location, boolean clearBuffer, Action<IOException> call) throws IOException {
		this.progress.releaseClose();
		end(End.REDIRECT, () -> {
			call.run();
			if (this.includes == 0) {
				this.exchange.getServer().redirected(location);
			}
		});
	}

	private void end(End end, Action<IOException> call) throws IOException {
		this.lock.run(() -> {
			this.progress.begin();
			call.run();
			if (this.includes == 0) {
				this.progress.ended(end);
			}
		});
	}

	@Override
	public void setBufferSize(int size) {
		clear(false, () -> super.setBufferSize(size));
	}

	@Override
	void clear(boolean headToo, Action<RuntimeException> call) {
		this.lock.run(() -> {
			assertNotClosed();
			call.run();
			if (headToo) {
				this.headers.wasReset();
			}
			this.progress.cleared(headToo && this.includes == 0);
		});
	}

	private void assertNotClosed() {
		Assert.state(!this.progress.isCloseHeld(), "The response has been closed");
	}

	/**
	 * Not once the lock is shut, or error handling further in would break the connection.
	 */
	@Override
	public boolean isCommitted() {
		return this.lock.ask(() -> this.progress.isCloseHeld() || super.isCommitted(), false);
	}

	@Override
	void change(Action<RuntimeException> call) {
		if (!this.progress.isCloseHeld()) {
			this.lock.run(call);
		}
	}

	@Override
	void header(String name, @Nullable String value, boolean replaces) {
		Consumer<String> listener = this.varyListener;
		if (listener != null && value != null && HttpHeaders.VARY.equalsIgnoreCase(name)) {
			listener.accept(value);
		}
		change(() -> {
			if (replaces || (value != null && this.headers.givesWay(name))) {
				passHeader(name, value, true);
			}
			else if (value == null || !this.headers.contains(name, value)) {
				passHeader(name, value, false);
			}
			if (replaces || value != null) {
				this.headers.headerSet(name, value);
			}
		});
	}

	@Override
	public void setStatus(int status) {
		if (status >= SC_INTERNAL_SERVER_ERROR && this.progress.isCloseHeld()) {
			failAfterClose(status);
			return;
		}
		change(() -> {
			if (!super.isCommitted()) {
				this.exchange.getServer().statusChosen(status);
			}
			super.setStatus(status);
			this.headers.statusSet(status);
		});
	}

	/**
	 * A handler that catches what its try-with-resources threw tells of it by the status.
	 */
	private void failAfterClose(int status) {
		try {
			if (this.progress.reclaim()) {
				sendError(status);
			}
			else if (!this.progress.isWhole()) {
				this.exchange.abort(new IOException("The handler failed after its response had begun"));
			}
		}
		catch (IOException ex) {
			this.progress.lost();
		}
	}

	@Override
	public int getStatus() {
		return this.lock.ask(super::getStatus, SC_SERVICE_UNAVAILABLE);
	}

	@Override
	public boolean containsHeader(String name) {
		return this.lock.ask(() -> this.headers.hides(name) ? getHeader(name) != null : super.containsHeader(name),
				false);
	}

	@Override
	public @Nullable String getHeader(String name) {
		return this.lock.ask(() -> this.headers.hides(name)
				? CollectionUtils.firstElement(this.headers.visibleLines(name)) : super.getHeader(name));
	}

	@Override
	public Collection<String> getHeaders(String name) {
		return this.lock.ask(() -> this.headers.hides(name) ? this.headers.visibleLines(name) : super.getHeaders(name),
				List.of());
	}

	@Override
	public Collection<String> getHeaderNames() {
		return this.lock.ask(() -> {
			List<String> names = new ArrayList<>(super.getHeaderNames());
			names.removeIf((name) -> this.headers.hides(name) && this.headers.visibleLines(name).isEmpty());
			return names;
		}, List.of());
	}

	@Override
	public @Nullable String getContentType() {
		return this.lock.ask(super::getContentType);
	}

	@Override
	public @Nullable String getCharacterEncoding() {
		return this.lock.isShut() ? "UTF-8" : this.lock.ask(super::getCharacterEncoding);
	}

	@Override
	public @Nullable Locale getLocale() {
		return this.lock.isShut() ? Locale.getDefault() : this.lock.ask(super::getLocale);
	}

	@Override
	public int getBufferSize() {
		return this.lock.ask(super::getBufferSize, 0);
	}

	/**
	 * Stands in for the server's {@code sendError}.
	 */
	public interface ErrorSender {

		/**
		 * Write the error.
		 * @return false to leave it to the server
		 */
		boolean send(int status, @Nullable String message) throws IOException;

	}

}
