package dev.gatehouse.auth;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.TreeMap;

import org.jspecify.annotations.Nullable;

import org.springframework.context.ApplicationContext;
import org.springframework.core.Ordered;
import org.springframework.security.config.BeanIds;
import org.springframework.security.web.FilterChainProxy;
import org.springframework.util.ClassUtils;

import dev.gatehouse.Stage;
import dev.gatehouse.auth.AuthProperties.Access;
import dev.gatehouse.auth.AuthProperties.SchemeName;
import dev.gatehouse.internal.exchange.RequestTarget;
import dev.gatehouse.internal.route.HealthProbes;
import dev.gatehouse.internal.route.ServedPaths;
import dev.gatehouse.internal.stage.StageInfo;

/**
 * Describes the auth stage, whose filter is Spring Security's own.
 */
final class AuthInfo implements StageInfo {

	private static final String ACTUATOR = "org.springframework.boot.actuate.endpoint.web.WebEndpointsSupplier";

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
		if (isActive() && filterOrder() >= Stage.USER_RATE_LIMIT.getOrder()) {
			warnings.add("Spring Security's filter runs after stages that rely on it: rate limits by user, features "
					+ "and the response cache. Leave spring.security.filter.order at its default.");
		}
		AuthPolicy policy = policy();
		if (policy != null) {
			if (policy.schemes().stream().anyMatch((scheme) -> scheme.name() == SchemeName.BEARER)) {
				warnings.addAll(TokenWarnings.of(this.context.getBean(AuthProperties.class).jwt(), this.context));
			}
			if (ClassUtils.isPresent(ACTUATOR, this.context.getClassLoader())) {
				warnings.addAll(OpenEndpoints.warnings(policy.rules(), this.context));
			}
			warnOfClosedConsole(policy, warnings);
			if (this.context.getBean(BeanIds.SPRING_SECURITY_FILTER_CHAIN) instanceof FilterChainProxy proxy
					&& proxy.getFilterChains().stream().anyMatch((chain) -> chain.getFilters().isEmpty())) {
				warnings.add("Spring Security is told to ignore some requests, so gatehouse.auth does not apply to "
						+ "them. Give them a route with auth.access set to public instead.");
			}
		}
		return warnings;
	}

	/**
	 * The console runs any SQL, so only the application may open it.
	 */
	private void warnOfClosedConsole(AuthPolicy policy, List<String> warnings) {
		String path = ServedPaths.read(this.context.getEnvironment(), "spring.h2.console.path", "/h2-console");
		if (this.context.containsBean("h2Console") && this.context.containsBean("gatehouseSecurityFilterChain")
				&& policy.rules()
					.of(RequestTarget.of("GET", path + "/"))
					.stream()
					.anyMatch((rule) -> rule.needsUser() && !rule.ofRoute())) {
			warnings.add("""
					The H2 console is on, but gatehouse.auth asks for credentials that a browser cannot send. \
					To open it, in a development profile only:
					gatehouse:
					  routes:
					    h2-console: { paths: ["%s/**"], auth.access: public }""".formatted(path));
		}
	}

	private int filterOrder() {
		String name = "securityFilterChainRegistration";
		return (this.context.containsBean(name) && this.context.getBean(name) instanceof Ordered registration)
				? registration.getOrder() : Ordered.LOWEST_PRECEDENCE;
	}

	@Override
	public @Nullable Map<String, Object> explain(RequestTarget target) {
		AuthPolicy policy = policy();
		if (policy == null) {
			return Map.of();
		}
		List<AccessRule> rules = policy.rules().of(target);
		AccessRule rule = rules.get(0);
		boolean probe = rule.needsUser() && !rule.ofRoute() && this.context.getBean(HealthProbes.class).matches(target);
		Map<String, Object> description = new TreeMap<>(
				probe ? AccessRule.open(Access.OPTIONAL, rule.schemes(), false).describe()
						: Objects.requireNonNull(policy.rules().explain(target)));
		description.put("accepted",
				policy.schemes()
					.stream()
					.map(CredentialScheme::name)
					.filter((scheme) -> AccessRules.reads(scheme, rules))
					.map(AccessRule::name)
					.toList());
		return description;
	}

}
