package dev.gatehouse.auth;

import org.springframework.context.ApplicationContext;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.annotation.web.configurers.AbstractHttpConfigurer;
import org.springframework.security.config.annotation.web.configurers.CsrfConfigurer;
import org.springframework.security.config.annotation.web.configurers.oauth2.server.resource.OAuth2ResourceServerConfigurer;
import org.springframework.security.web.access.intercept.AuthorizationFilter;
import org.springframework.security.web.authentication.www.BasicAuthenticationFilter;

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

	/**
	 * Create a configurer for one chain.
	 */
	public AuthConfigurer() {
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
		http.setSharedObject(AuthPolicy.class, policy);
		CsrfConfigurer<HttpSecurity> csrf = http.getConfigurer(CsrfConfigurer.class);
		if (csrf != null) {
			// No other site can make a browser send these headers.
			csrf.ignoringRequestMatchers(policy::isOffered);
		}
	}

	@Override
	public void configure(HttpSecurity http) {
		AuthPolicy policy = http.getSharedObject(AuthPolicy.class);
		Problems problems = http.getSharedObject(ApplicationContext.class).getBean(Problems.class);
		http.addFilterBefore(new CredentialsFilter(policy, getSecurityContextHolderStrategy(), problems),
				BasicAuthenticationFilter.class);
		http.addFilterBefore(new AccessFilter(policy, getSecurityContextHolderStrategy(), false),
				AuthorizationFilter.class);
	}

}
