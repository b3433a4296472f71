package dev.gatehouse.timeout;

import java.util.Optional;
import java.util.function.Supplier;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import jakarta.servlet.http.HttpSession;
import org.jspecify.annotations.Nullable;

/**
 * Puts behind the gate the calls on a request that change its response: those that make
 * the server set a session cookie.
 */
final class GatedRequest extends HttpServletRequestWrapper {

	private final ResponseGate gate;

	GatedRequest(HttpServletRequest request, ResponseGate gate) {
		super(request);
		this.gate = gate;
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
		return this.gate.ask(() -> Optional.of(call.get()), Optional.<T>empty())
			.orElseThrow(() -> new IllegalStateException("The request's deadline has passed"));
	}

}
