package dev.gatehouse.auth;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.ApplicationContext;
import org.springframework.core.Ordered;
import org.springframework.core.env.Environment;
import org.springframework.security.config.BeanIds;
import org.springframework.security.web.FilterChainProxy;
import org.springframework.util.StringUtils;

import dev.gatehouse.Stage;
import dev.gatehouse.auth.AuthProperties.Access;
import dev.gatehouse.internal.StageInfo;
import dev.gatehouse.internal.exchange.RequestTarget;
import dev.gatehouse.internal.route.HealthProbes;

/**
 * Describes the auth stage, whose filter is Spring Security's own.
 */
final class AuthInfo implements StageInfo {

	private final ApplicationContext context;

	AuthInfo(ApplicationContext context) {
		this.context = context;
	}

	private @Nullable AuthPolicy policy() {
		return this.context.getBeanProvider(AuthPolicy.class).getIfAvailable();
	}

	@Override
	public boolean isActive() {
		return this.context.containsBean(BeanIds.SPRING_SECURITY_FILTER_CHAIN);
	}

	@Override
	public String summary() {
		AuthPolicy policy = policy();
		if (policy == null) {
			return "left to Spring Security";
		}
		StringJoiner summary = new StringJoiner(", ").add(policy.rules().all().getGlobal() + " by default");
		policy.schemes().forEach((scheme) -> summary.add(scheme.summary()));
		return summary.toString();
	}

	@Override
	public List<String> warnings() {
		List<String> warnings = new ArrayList<>();
		Environment environment = this.context.getEnvironment();
		if (isActive() && filterOrder() >= Stage.USER_RATE_LIMIT.getOrder()) {
			warnings.add("Spring Security's filter runs after stages that rely on it: rate limits by user, features "
					+ "and the response cache. Leave spring.security.filter.order at its default.");
		}
		AuthPolicy policy = policy();
		if (policy != null) {
			warnOfTokens(this.context.getBean(AuthProperties.class).jwt(), warnings);
			warnOfOpenEndpoints(environment, policy, warnings);
			if (this.context.getBean(BeanIds.SPRING_SECURITY_FILTER_CHAIN) instanceof FilterChainProxy proxy
					&& proxy.getFilterChains().stream().anyMatch((chain) -> chain.getFilters().isEmpty())) {
				warnings.add("Spring Security is told to ignore some requests, so gatehouse.auth does not apply to "
						+ "them. Give them a route with auth.access set to public instead.");
			}
		}
		return warnings;
	}

	private int filterOrder() {
		String name = "securityFilterChainRegistration";
		return (this.context.containsBean(name) && this.context.getBean(name) instanceof Ordered registration)
				? registration.getOrder() : Ordered.LOWEST_PRECEDENCE;
	}

	private void warnOfTokens(AuthProperties.Tokens jwt, List<String> warnings) {
		if (jwt.hasKeys() && !this.context.containsBean("gatehouseJwtDecoder")) {
			warnings.add("A JwtDecoder bean verifies tokens, so the keys under gatehouse.auth.jwt do not.");
		}
		String uri = Objects.toString(jwt.jwkSetUri(), "").strip();
		if (!uri.isEmpty() && jwt.audience().isEmpty()) {
			warnings.add("gatehouse.auth.jwt.audience is not set, so tokens that the issuer made for any other "
					+ "application are accepted here.");
		}
		if (uri.startsWith("http:") && !uri.matches("http://(localhost|127\\.0\\.0\\.1|\\[::1])([:/].*)?")) {
			warnings.add("gatehouse.auth.jwt.jwk-set-uri is plain HTTP, so anyone on the way can supply the keys.");
		}
	}

	private static void warnOfOpenEndpoints(Environment environment, AuthPolicy policy, List<String> warnings) {
		String base = StringUtils
			.trimTrailingCharacter(environment.getProperty("management.endpoints.web.base-path", "/actuator"), '/');
		List<String> open = Binder.get(environment)
			.bind("management.endpoints.web.exposure.include", Bindable.listOf(String.class))
			.orElseGet(List::of)
			.stream()
			.filter((id) -> !id.equals("health") && !id.equals("info"))
			.filter((id) -> !policy.rules().of(RequestTarget.of("GET", base + "/" + id)).needsUser())
			.toList();
		if (!open.isEmpty()) {
			warnings.add("gatehouse.auth leaves Actuator endpoints open to everyone (" + String.join(", ", open)
					+ "). Add a route for " + base + "/** that asks for a role.");
		}
	}

	@Override
	public @Nullable Map<String, Object> explain(RequestTarget target) {
		AuthPolicy policy = policy();
		if (policy == null) {
			return Map.of();
		}
		AccessRule rule = policy.rules().of(target);
		if (rule.needsUser() && !rule.ofRoute() && this.context.getBean(HealthProbes.class).matches(target)) {
			return new AccessRule(Access.OPTIONAL, List.of(), List.of(), false).describe();
		}
		return policy.rules().all().explain(target, AccessRule::describe);
	}

}
