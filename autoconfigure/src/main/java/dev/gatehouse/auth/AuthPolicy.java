package dev.gatehouse.auth;

import java.util.List;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;

import org.springframework.http.HttpHeaders;
import org.springframework.security.web.AuthenticationEntryPoint;
import org.springframework.security.web.util.matcher.RequestMatcher;

/**
 * All that {@code gatehouse.auth} says, compiled.
 *
 * @param rules who may send which request
 * @param schemes the credentials that are accepted; of several, the first names the user
 * @param roles the application's roles
 * @param healthProbes matches requests for Actuator's health endpoint
 */
record AuthPolicy(AccessRules rules, List<CredentialScheme> schemes, Roles roles, RequestMatcher healthProbes) {

	boolean isUnforgeable(HttpServletRequest request) {
		return this.schemes.stream().anyMatch((scheme) -> scheme.isUnforgeable(request, this.rules));
	}

	AuthPolicy withoutTokens() {
		return new AuthPolicy(this.rules, this.schemes.stream().filter(ApiKeyScheme.class::isInstance).toList(),
				this.roles, this.healthProbes);
	}

	/**
	 * Ask for credentials. The {@link RefusalFilter} adds the body.
	 */
	AuthenticationEntryPoint entryPoint() {
		return (request, response, failure) -> {
			List<AccessRule> rules = this.rules.of(request);
			for (CredentialScheme scheme : this.schemes) {
				if (rules.stream().allMatch((rule) -> rule.accepts(scheme.name()))) {
					response.addHeader(HttpHeaders.WWW_AUTHENTICATE, scheme.challenge());
				}
			}
			response.setStatus(HttpServletResponse.SC_UNAUTHORIZED);
		};
	}

}
