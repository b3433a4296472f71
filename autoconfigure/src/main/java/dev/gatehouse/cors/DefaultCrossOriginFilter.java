package dev.gatehouse.cors;

import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.Map;

import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpMethod;
import org.springframework.http.HttpStatus;
import org.springframework.util.StringUtils;
import org.springframework.web.cors.CorsConfiguration;

import dev.gatehouse.ProblemException;
import dev.gatehouse.Stage;
import dev.gatehouse.internal.StageInfo;
import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.exchange.Header;
import dev.gatehouse.internal.exchange.RequestTarget;
import dev.gatehouse.internal.exchange.StageHeaders;
import dev.gatehouse.internal.net.Origins;
import dev.gatehouse.internal.problem.Problems;
import dev.gatehouse.internal.route.PerRoute;

/**
 * Decides with Spring's {@link CorsConfiguration}, but not with its processor, which
 * refuses in plain text, commits the response and parses a URL for each request.
 */
final class DefaultCrossOriginFilter implements CrossOriginFilter, StageInfo {

	private static final Header VARY = Header.inList(HttpHeaders.VARY, HttpHeaders.ORIGIN);

	private static final Header VARY_PREFLIGHT = Header.inList(HttpHeaders.VARY,
			HttpHeaders.ACCESS_CONTROL_REQUEST_METHOD + ", " + HttpHeaders.ACCESS_CONTROL_REQUEST_HEADERS);

	private static final Header CREDENTIALS = Header.of(HttpHeaders.ACCESS_CONTROL_ALLOW_CREDENTIALS, "true");

	private static final Logger logger = LoggerFactory.getLogger(DefaultCrossOriginFilter.class);

	private final PerRoute<CorsRules> rules;

	private final @Nullable OriginPolicy policy;

	private final Problems problems;

	DefaultCrossOriginFilter(PerRoute<CorsRules> rules, @Nullable OriginPolicy policy, Problems problems) {
		this.rules = rules;
		this.policy = policy;
		this.problems = problems;
	}

	@Override
	public void doFilter(ServletRequest servletRequest, ServletResponse servletResponse, FilterChain chain)
			throws IOException, ServletException {
		HttpServletRequest request = (HttpServletRequest) servletRequest;
		HttpServletResponse response = (HttpServletResponse) servletResponse;
		Exchange exchange = Exchange.of(request);
		String origin = request.getHeader(HttpHeaders.ORIGIN);
		String askedMethod = (origin != null && exchange.getTarget().getMethod().equals("OPTIONS"))
				? request.getHeader(HttpHeaders.ACCESS_CONTROL_REQUEST_METHOD) : null;
		// A preflight falls under the route of the request that it announces.
		CorsRules rules = this.rules.get(exchange.getTarget().withMethod(askedMethod));
		if (rules != null) {
			exchange.getHeaders().add(VARY);
		}
		if (rules != null && origin != null) {
			try {
				if (askedMethod != null) {
					preflight(request, origin, askedMethod, rules, exchange.getHeaders());
					response.setStatus(HttpServletResponse.SC_NO_CONTENT);
					return;
				}
				admit(request, origin, rules, exchange);
			}
			catch (ProblemException refusal) {
				this.problems.send(request, response, refusal, Stage.CORS);
				return;
			}
		}
		chain.doFilter(request, response);
	}

	private void admit(HttpServletRequest request, String origin, CorsRules rules, Exchange exchange) {
		Header allowOrigin = rules.checkOrigin(origin);
		if (allowOrigin == null) {
			if (mayBeSameOrigin(request, origin)) {
				return;
			}
			allowOrigin = askPolicy(request, origin);
		}
		allow(allowOrigin, rules, exchange.getHeaders());
		exchange.getHeaders().add(rules.exposeHeaders());
		if (!rules.allowsMethod(exchange.getTarget().getMethod()) && !mayBeSameOrigin(request, origin)) {
			throw methodRefused();
		}
	}

	private static boolean mayBeSameOrigin(HttpServletRequest request, String origin) {
		String site = request.getHeader("Sec-Fetch-Site");
		// Under "Referrer-Policy: no-referrer" a page's own forms are sent with a null
		// origin.
		return (site != null) ? site.equals("same-origin")
				: origin.equals("null") || Origins.isSameOrigin(origin, request);
	}

	private void preflight(HttpServletRequest request, String origin, String method, CorsRules rules,
			StageHeaders headers) {
		headers.add(VARY_PREFLIGHT);
		Header allowOrigin = rules.checkOrigin(origin);
		allowOrigin = (allowOrigin != null) ? allowOrigin : askPolicy(request, origin);
		List<HttpMethod> methods = rules.checkMethod(method);
		if (methods == null) {
			throw methodRefused();
		}
		List<String> asked = List.of(StringUtils.tokenizeToStringArray(
				String.join(",", Collections.list(request.getHeaders(HttpHeaders.ACCESS_CONTROL_REQUEST_HEADERS))),
				","));
		String refused = rules.firstRefused(asked);
		// The names are sent back, and must fit in the server's response headers.
		if (refused != null || String.join(", ", asked).length() > 2048) {
			throw new ProblemException(HttpStatus.FORBIDDEN, "CORS_HEADER_NOT_ALLOWED",
					"Pages on other origins may not send one of these headers.");
		}
		allow(allowOrigin, rules, headers);
		headers.add(Header.of(HttpHeaders.ACCESS_CONTROL_ALLOW_METHODS,
				StringUtils.collectionToDelimitedString(methods, ", ")));
		if (!asked.isEmpty()) {
			headers.add(Header.of(HttpHeaders.ACCESS_CONTROL_ALLOW_HEADERS, String.join(", ", asked)));
		}
		headers.add(rules.maxAge());
	}

	private Header askPolicy(HttpServletRequest request, String origin) {
		try {
			if (this.policy != null && CorsRules.isWellFormed(origin) && this.policy.allows(origin, request)) {
				return CorsRules.allow(origin);
			}
		}
		catch (RuntimeException ex) {
			logger.error("The OriginPolicy failed, so the origin is refused", ex);
		}
		throw new ProblemException(HttpStatus.FORBIDDEN, "CORS_ORIGIN_NOT_ALLOWED",
				"Pages on this origin may not call this resource.");
	}

	private static void allow(Header allowOrigin, CorsRules rules, StageHeaders headers) {
		headers.add(allowOrigin);
		if (rules.allowsCredentials()) {
			headers.add(CREDENTIALS);
		}
	}

	private static ProblemException methodRefused() {
		return new ProblemException(HttpStatus.FORBIDDEN, "CORS_METHOD_NOT_ALLOWED",
				"Pages on other origins may not use this method.");
	}

	@Override
	public boolean isActive() {
		return !this.rules.values().isEmpty();
	}

	@Override
	public String summary() {
		CorsRules global = this.rules.getGlobal();
		return (global == null) ? "on some routes"
				: String.join(", ", global.origins()) + (global.allowsCredentials() ? " with credentials" : "");
	}

	@Override
	public List<String> warnings() {
		return this.rules.values().stream().anyMatch((rules) -> rules.origins().contains("null"))
				? List.of("gatehouse.cors.allowed-origins holds null, an origin that any site can take on.")
				: List.of();
	}

	@Override
	public @Nullable Map<String, Object> explain(RequestTarget target) {
		return this.rules.explain(target, CorsRules::describe);
	}

}
