package dev.gatehouse.timeout;

import java.util.function.Supplier;

import jakarta.servlet.AsyncContext;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpSession;
import org.jspecify.annotations.Nullable;

import org.springframework.util.Assert;

import dev.gatehouse.internal.response.AsyncRequest;
import dev.gatehouse.internal.response.ResponseGate;
import dev.gatehouse.internal.response.WrappingAsyncContext;

/**
 * Puts under a deadline the calls on a request that bear on its response: those that
 * start async work, and those that make the server set a session cookie.
 */
final class DeadlineRequest extends AsyncRequest {

	private final ResponseGate gate;

	private final Deadline deadline;

	DeadlineRequest(HttpServletRequest request, ResponseGate gate, Deadline deadline) {
		super(request, gate);
		this.gate = gate;
		this.deadline = deadline;
	}

	@Override
	protected WrappingAsyncContext cycle(AsyncContext context) {
		if (!this.deadline.isWatched()) {
			return super.cycle(context);
		}
		TimedAsyncContext timed = new TimedAsyncContext(context, this.deadline);
		this.deadline.asyncStarted(timed);
		return timed;
	}

	@Override
	public @Nullable HttpSession getSession() {
		return getSession(true);
	}

	@Override
	public @Nullable HttpSession getSession(boolean create) {
		HttpSession session = super.getSession(false);
		return (session != null || !create) ? session : gated(() -> super.getSession(true));
	}

	@Override
	public String changeSessionId() {
		return gated(super::changeSessionId);
	}

	private <T> T gated(Supplier<T> call) {
		T result = this.gate.lock().ask(call::get);
		Assert.state(result != null, "The request's deadline has passed");
		return result;
	}

}
