package dev.gatehouse.cors;

import java.io.IOException;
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

import dev.gatehouse.ProblemException;
import dev.gatehouse.Stage;
import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.exchange.RequestTarget;
import dev.gatehouse.internal.exchange.StageHeader;
import dev.gatehouse.internal.exchange.StageHeaders;
import dev.gatehouse.internal.net.Origins;
import dev.gatehouse.internal.problem.Problems;
import dev.gatehouse.internal.route.PerRoute;
import dev.gatehouse.internal.stage.StageInfo;

/**
 * Leaves preflights to Spring's processor. For other requests that would list every
 * header, only to set three that are lost in a reset, and none if it refuses the method.
 */
final class DefaultCrossOriginFilter implements CrossOriginFilter, StageInfo {

	private static final StageHeader VARY = StageHeader.inList(HttpHeaders.VARY, HttpHeaders.ORIGIN);

	private static final StageHeader CREDENTIALS = StageHeader.of(HttpHeaders.ACCESS_CONTROL_ALLOW_CREDENTIALS, "true");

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
					new PreflightProcessor(() -> allowed(request, origin, rules)).processRequest(rules.configuration(),
							request, response);
					response.setStatus(HttpServletResponse.SC_NO_CONTENT);
					return;
				}
				admit(request, origin, rules, exchange.getHeaders());
			}
			catch (ProblemException refusal) {
				this.problems.send(request, response, refusal, Stage.CORS);
				return;
			}
		}
		chain.doFilter(request, response);
	}

	private void admit(HttpServletRequest request, String origin, CorsRules rules, StageHeaders headers) {
		String allowed = rules.checkOrigin(origin);
		if (allowed == null && mayBeSameOrigin(request, origin)) {
			return;
		}
		headers.add(StageHeader.of(HttpHeaders.ACCESS_CONTROL_ALLOW_ORIGIN,
				(allowed != null) ? allowed : askPolicy(request, origin)));
		if (rules.allowsCredentials()) {
			headers.add(CREDENTIALS);
		}
		headers.add(rules.exposeHeaders());
		if (rules.configuration().checkHttpMethod(HttpMethod.valueOf(request.getMethod())) == null
				&& !mayBeSameOrigin(request, origin)) {
			throw PreflightProcessor.methodRefused();
		}
	}

	private static boolean mayBeSameOrigin(HttpServletRequest request, String origin) {
		String site = request.getHeader(Origins.FETCH_SITE);
		// Under "Referrer-Policy: no-referrer" a page's own forms are sent with a null
		// origin.
		return (site != null) ? site.equals("same-origin")
				: origin.equals("null") || Origins.isSameOrigin(origin, request);
	}

	private String allowed(HttpServletRequest request, String origin, CorsRules rules) {
		String allowed = rules.checkOrigin(origin);
		return (allowed != null) ? allowed : askPolicy(request, origin);
	}

	private String askPolicy(HttpServletRequest request, String origin) {
		try {
			if (this.policy != null && CorsRules.isWellFormed(origin) && this.policy.allows(origin, request)) {
				return origin;
			}
		}
		catch (RuntimeException ex) {
			logger.error("The OriginPolicy failed, so the origin is refused", ex);
		}
		throw PreflightProcessor.originRefused();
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
