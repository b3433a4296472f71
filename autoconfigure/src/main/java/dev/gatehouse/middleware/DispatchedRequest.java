package dev.gatehouse.middleware;

import jakarta.servlet.ServletRequest;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import org.jspecify.annotations.Nullable;

import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.exchange.RequestTarget;

/**
 * Hides the exchange, and with it the path that the client sent, from a request that has
 * been forwarded or rewritten. Its handler is then found by the path that it has now.
 */
final class DispatchedRequest extends HttpServletRequestWrapper {

	private DispatchedRequest(HttpServletRequest request) {
		super(request);
	}

	static HttpServletRequest of(ServletRequest servletRequest) {
		HttpServletRequest request = (HttpServletRequest) servletRequest;
		return RequestTarget.of(request).getUri().equals(request.getRequestURI()) ? request
				: new DispatchedRequest(request);
	}

	@Override
	public @Nullable Object getAttribute(String name) {
		Object value = super.getAttribute(name);
		return (value instanceof Exchange) ? null : value;
	}

}
