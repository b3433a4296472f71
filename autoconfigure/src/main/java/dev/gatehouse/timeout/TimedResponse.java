package dev.gatehouse.timeout;

import java.io.IOException;
import java.util.concurrent.atomic.AtomicBoolean;

import jakarta.servlet.AsyncContext;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.WriteListener;
import jakarta.servlet.http.HttpServletRequest;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

import org.springframework.web.context.request.async.WebAsyncUtils;

import dev.gatehouse.internal.response.FilteredAsyncContext;
import dev.gatehouse.internal.response.FilteredResponse;

/**
 * The response as a handler with a deadline sees it. All that it does goes through the
 * gate.
 */
final class TimedResponse extends FilteredResponse {

	private static final Logger logger = LoggerFactory.getLogger(TimedResponse.class);

	private final ResponseGate gate;

	private final Deadline deadline;

	private long written;

	TimedResponse(HttpServletRequest request, ResponseGate gate, Deadline deadline) {
		super(new GatedRequest(request, gate), gate);
		this.gate = gate;
		this.deadline = deadline;
	}

	@Override
	protected void dispatch(ServletRequest request, ServletResponse response, FilterChain chain)
			throws IOException, ServletException {
		boolean last = true;
		try {
			// Late, Spring MVC is only let in to tidy up after its asynchronous handler.
			if (this.deadline.enter() || WebAsyncUtils.getAsyncManager(request).hasConcurrentResult()) {
				chain.doFilter(request, response);
			}
			last = !request.isAsyncStarted();
		}
		catch (IOException | ServletException | RuntimeException ex) {
			if (this.deadline.stop()) {
				throw ex;
			}
			logger.debug("A handler failed after its deadline", ex);
		}
		finally {
			this.deadline.leave(last);
		}
	}

	@Override
	protected FilteredAsyncContext asyncStarted(AsyncContext context) {
		TimedAsyncContext timed = new TimedAsyncContext(context, this, this.deadline);
		this.deadline.asyncStarted(timed);
		return timed;
	}

	@Override
	protected void write(byte[] bytes, int offset, int length) throws IOException {
		send(() -> {
			target().write(bytes, offset, length);
			this.written += length;
			if (declaredLength() >= 0 && this.written >= declaredLength()) {
				this.gate.markWhole();
			}
		});
	}

	@Override
	protected void flush() throws IOException {
		send(() -> this.gate.getResponse().flushBuffer());
	}

	@Override
	protected void close() throws IOException {
		this.gate.send(() -> {
			target().close();
			this.gate.markWhole();
		});
	}

	@Override
	protected void setWriteListener(WriteListener listener) throws IOException {
		send(() -> super.setWriteListener(listener));
	}

	@Override
	protected boolean isReady() throws IOException {
		AtomicBoolean ready = new AtomicBoolean();
		this.gate.send(() -> ready.set(super.isReady()));
		return ready.get();
	}

	private void send(ResponseGate.Output output) throws IOException {
		try {
			if (!this.gate.send(output)) {
				throw new IOException("The request's deadline has passed");
			}
		}
		catch (IOException ex) {
			// A PrintWriter will keep this to itself.
			this.deadline.cancellation().cancel();
			throw ex;
		}
	}

	@Override
	protected void discard() {
		if (!isCommitted()) {
			this.written = 0;
		}
	}

	@Override
	protected void finish() {
	}

	@Override
	protected void abandon() {
	}

}
