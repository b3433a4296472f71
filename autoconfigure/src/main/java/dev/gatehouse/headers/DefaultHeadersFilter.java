package dev.gatehouse.headers;

import java.io.IOException;
import java.security.SecureRandom;
import java.util.Base64;
import java.util.Map;

import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import org.jspecify.annotations.Nullable;

import dev.gatehouse.internal.StageInfo;
import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.exchange.RequestTarget;
import dev.gatehouse.internal.route.PerRoute;

final class DefaultHeadersFilter implements HeadersFilter, StageInfo {

	static final String NONCE_ATTRIBUTE = "cspNonce";

	private static final SecureRandom RANDOM = new SecureRandom();

	private final PerRoute<SecurityHeaders> headers;

	DefaultHeadersFilter(PerRoute<SecurityHeaders> headers) {
		this.headers = headers;
	}

	@Override
	public void doFilter(ServletRequest request, ServletResponse response, FilterChain chain)
			throws IOException, ServletException {
		Exchange exchange = Exchange.of(request);
		SecurityHeaders headers = this.headers.get(exchange.getTarget());
		if (headers != null) {
			boolean https = request.isSecure();
			exchange.getHeaders().addAll(headers.fixed(https));
			ContentSecurityPolicy policy = headers.policyWithNonce();
			if (policy != null) {
				String nonce = newNonce();
				request.setAttribute(NONCE_ATTRIBUTE, nonce);
				exchange.getHeaders().add(policy.toHeader(https, nonce));
			}
		}
		chain.doFilter(request, response);
	}

	private static String newNonce() {
		byte[] bytes = new byte[18];
		RANDOM.nextBytes(bytes);
		return Base64.getUrlEncoder().encodeToString(bytes);
	}

	@Override
	public @Nullable Map<String, Object> explain(RequestTarget target) {
		return this.headers.explain(target, SecurityHeaders::describe);
	}

}
