package dev.gatehouse.auth;

import java.util.List;

import org.springframework.context.ApplicationContext;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.annotation.web.configurers.AbstractHttpConfigurer;
import org.springframework.security.config.annotation.web.configurers.CsrfConfigurer;
import org.springframework.security.config.annotation.web.configurers.oauth2.server.resource.OAuth2ResourceServerConfigurer;
import org.springframework.security.core.context.SecurityContextHolderStrategy;
import org.springframework.security.web.access.intercept.AuthorizationFilter;
import org.springframework.security.web.util.matcher.OrRequestMatcher;
import org.springframework.security.web.util.matcher.RequestMatcher;

import dev.gatehouse.auth.AuthProperties.SchemeName;
import dev.gatehouse.internal.problem.Problems;
import dev.gatehouse.internal.settings.InvalidSettingException;

/**
 * Applies {@code gatehouse.auth} to a chain of the application's own: <pre>
 * &#64;Bean
 * SecurityFilterChain security(HttpSecurity http) {
 *     return http.with(new AuthConfigurer()).formLogin(withDefaults()).build();
 * }
 * </pre> The chain then accepts the configured tokens and API keys, and enforces the
 * access rules on every user, however authenticated. A request must also pass the chain's
 * own {@code authorizeHttpRequests}, if it has any.
 */
public final class AuthConfigurer extends AbstractHttpConfigurer<AuthConfigurer, HttpSecurity> {

	private final RequestMatcher exempt;

	/**
	 * Create a configurer for one chain.
	 */
	public AuthConfigurer() {
		this((request) -> false);
	}

	AuthConfigurer(RequestMatcher exempt) {
		this.exempt = exempt;
	}

	@Override
	@SuppressWarnings("unchecked")
	public void init(HttpSecurity http) {
		ApplicationContext context = http.getSharedObject(ApplicationContext.class);
		AuthPolicy policy = context.getBeanProvider(AuthPolicy.class).getIfAvailable();
		if (policy == null) {
			throw new InvalidSettingException(
					"A chain applies AuthConfigurer, but gatehouse.auth is switched off or has no settings, "
							+ "so the chain would admit everyone.",
					"Switch it on and set gatehouse.auth.access, or remove the configurer.");
		}
		if (http.getConfigurer(OAuth2ResourceServerConfigurer.class) != null) {
			if (AuthSettings.global(context.getEnvironment()).isSet("jwt")) {
				throw new InvalidSettingException(
						"A chain applies both AuthConfigurer and oauth2ResourceServer, and gatehouse.auth.jwt is set, "
								+ "so each would judge the other's tokens.",
						"Remove either oauth2ResourceServer or gatehouse.auth.jwt.");
			}
			policy = policy.withoutTokens();
		}
		else {
			requireSchemes(policy);
		}
		http.setSharedObject(AuthPolicy.class, policy);
		CsrfConfigurer<HttpSecurity> csrf = http.getConfigurer(CsrfConfigurer.class);
		if (csrf != null) {
			csrf.ignoringRequestMatchers(policy::isUnforgeable);
		}
	}

	private static void requireSchemes(AuthPolicy policy) {
		List<SchemeName> known = policy.schemes().stream().map(CredentialScheme::name).toList();
		for (AccessRule rule : policy.rules().all().values()) {
			for (SchemeName named : rule.schemes()) {
				if (!known.contains(named)) {
					throw new InvalidSettingException(
							"auth.schemes lists " + AccessRule.name(named) + ", but nothing verifies such credentials.",
							"Set gatehouse.auth." + ((named == SchemeName.BEARER) ? "jwt" : "api-keys")
									+ ", or remove it from the list.");
				}
			}
		}
	}

	@Override
	public void configure(HttpSecurity http) {
		AuthPolicy policy = http.getSharedObject(AuthPolicy.class);
		Problems problems = http.getSharedObject(ApplicationContext.class).getBean(Problems.class);
		SecurityContextHolderStrategy holder = getSecurityContextHolderStrategy();
		policy.schemes().forEach((scheme) -> scheme.addFilter(http, policy.rules(), holder, problems));
		http.addFilterBefore(new AccessFilter(policy, holder, new OrRequestMatcher(policy.healthProbes(), this.exempt)),
				AuthorizationFilter.class);
	}

}
