package dev.gatehouse.auth;

import jakarta.servlet.http.HttpServletResponse;

import org.springframework.http.HttpHeaders;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.annotation.web.configurers.AbstractHttpConfigurer;
import org.springframework.security.config.annotation.web.configurers.RequestCacheConfigurer;
import org.springframework.security.core.Authentication;
import org.springframework.security.web.DefaultSecurityFilterChain;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.security.web.context.RequestAttributeSecurityContextRepository;
import org.springframework.security.web.util.matcher.AnyRequestMatcher;

/**
 * The chain for requests that no chain of the application's covers.
 */
final class SuppliedChain {

	private SuppliedChain() {
	}

	/**
	 * Build a chain that keeps no session, and so needs no CSRF token, logout or saved
	 * request. Response headers are left to the headers stage.
	 */
	static SecurityFilterChain build(HttpSecurity http) {
		return http.with(new AuthConfigurer())
			.securityContext(
					(context) -> context.securityContextRepository(new RequestAttributeSecurityContextRepository()))
			.sessionManagement(AbstractHttpConfigurer::disable)
			.requestCache(RequestCacheConfigurer::disable)
			.csrf(AbstractHttpConfigurer::disable)
			.logout(AbstractHttpConfigurer::disable)
			.headers(AbstractHttpConfigurer::disable)
			.exceptionHandling((handling) -> handling.accessDeniedHandler((request, response, denial) -> {
				if (request.getUserPrincipal() instanceof Authentication user
						&& !(user instanceof ApiKeyAuthentication)) {
					response.addHeader(HttpHeaders.WWW_AUTHENTICATE, "Bearer error=\"insufficient_scope\"");
				}
				response.setStatus(HttpServletResponse.SC_FORBIDDEN);
			}))
			.build();
	}

	static boolean coversEverything(SecurityFilterChain chain) {
		return chain instanceof DefaultSecurityFilterChain known
				&& known.getRequestMatcher() instanceof AnyRequestMatcher;
	}

}
