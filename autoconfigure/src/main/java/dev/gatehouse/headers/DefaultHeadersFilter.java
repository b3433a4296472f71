package dev.gatehouse.headers;

import java.io.IOException;
import java.security.SecureRandom;
import java.util.Base64;
import java.util.Map;

import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

import dev.gatehouse.internal.advice.SettingsAdvisor;
import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.exchange.RequestTarget;
import dev.gatehouse.internal.route.PerRoute;
import dev.gatehouse.internal.stage.StageInfo;

final class DefaultHeadersFilter implements HeadersFilter, StageInfo {

	static final String NONCE_ATTRIBUTE = "cspNonce";

	private static final SecureRandom RANDOM = new SecureRandom();

	private final PerRoute<RouteSecurityHeaders> headers;

	private final DeveloperTools tools;

	private final PerRoute<RouteSecurityHeaders> toolHeaders;

	private final DefaultHeaderWarnings blocked;

	private final BrowserFindings violations;

	DefaultHeadersFilter(PerRoute<RouteSecurityHeaders> headers, DeveloperTools tools,
			PerRoute<RouteSecurityHeaders> toolHeaders, SettingsAdvisor advice) {
		this.headers = headers;
		this.tools = tools;
		this.toolHeaders = toolHeaders;
		this.violations = new BrowserFindings(headers, advice);
		this.blocked = new DefaultHeaderWarnings(advice, this.violations);
	}

	/**
	 * The endpoint for the reports that these headers ask for, if any do.
	 */
	@Nullable ReportsFilter reports() {
		return this.headers.values().stream().anyMatch((route) -> route.reports) ? new ReportsFilter(this.violations)
				: null;
	}

	@Override
	public void doFilter(ServletRequest servletRequest, ServletResponse servletResponse, FilterChain chain)
			throws IOException, ServletException {
		HttpServletRequest request = (HttpServletRequest) servletRequest;
		HttpServletResponse response = (HttpServletResponse) servletResponse;
		Exchange exchange = Exchange.of(request);
		boolean tool = this.tools.serve(exchange.getTarget());
		RouteSecurityHeaders route = (tool ? this.toolHeaders : this.headers).get(exchange.getTarget());
		if (route == null) {
			chain.doFilter(request, response);
			return;
		}
		String nonce = (route.policy != null && route.policy.hasNonce()) ? newNonce() : null;
		if (nonce != null) {
			request.setAttribute(NONCE_ATTRIBUTE, nonce);
		}
		ResponseSecurityHeaders headers = new ResponseSecurityHeaders(route, exchange.getHeaders(), request.isSecure(),
				nonce, route.reports ? ReportsFilter.uriFor(request) : null);
		headers.addTo(response);
		chain.doFilter(request, response);
		if (!tool && route.enabled) {
			this.blocked.check(request, response, headers);
		}
	}

	private static String newNonce() {
		byte[] bytes = new byte[18];
		RANDOM.nextBytes(bytes);
		return Base64.getUrlEncoder().encodeToString(bytes);
	}

	@Override
	public @Nullable Map<String, Object> explain(RequestTarget target) {
		RouteSecurityHeaders route = this.headers.get(target);
		return (route != null && route.enabled) ? this.headers.explain(target, RouteSecurityHeaders::describe) : null;
	}

}
