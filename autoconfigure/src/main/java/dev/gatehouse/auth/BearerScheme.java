package dev.gatehouse.auth;

import java.util.List;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.KeySourceException;
import com.nimbusds.jose.jwk.source.JWKSetUnavailableException;
import jakarta.servlet.http.HttpServletRequest;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

import org.springframework.context.ApplicationContext;
import org.springframework.http.HttpHeaders;
import org.springframework.security.authentication.AuthenticationEventPublisher;
import org.springframework.security.authentication.AuthenticationManagerResolver;
import org.springframework.security.authentication.AuthenticationProvider;
import org.springframework.security.authentication.AuthenticationServiceException;
import org.springframework.security.authentication.DefaultAuthenticationEventPublisher;
import org.springframework.security.authentication.ProviderManager;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.AuthenticationException;
import org.springframework.security.core.context.SecurityContextHolderStrategy;
import org.springframework.security.oauth2.core.OAuth2AuthenticationException;
import org.springframework.security.oauth2.core.OAuth2ErrorCodes;
import org.springframework.security.oauth2.jwt.JwtDecoderInitializationException;
import org.springframework.security.oauth2.jwt.JwtValidationException;
import org.springframework.security.oauth2.server.resource.InvalidBearerTokenException;
import org.springframework.security.oauth2.server.resource.web.authentication.BearerTokenAuthenticationFilter;
import org.springframework.security.web.AuthenticationEntryPoint;
import org.springframework.security.web.authentication.AuthenticationConverter;
import org.springframework.util.StringUtils;

import dev.gatehouse.ProblemException;
import dev.gatehouse.auth.AuthProperties.SchemeName;
import dev.gatehouse.internal.problem.Problems;

/**
 * Bearer tokens, read by Spring Security's own filter on the routes that take them.
 */
final class BearerScheme implements CredentialScheme {

	private static final Logger logger = LoggerFactory.getLogger(BearerScheme.class);

	private final TokenSource source;

	/**
	 * Not the chain's manager, whose other providers could admit a token that ours has
	 * refused.
	 */
	private final ProviderManager manager;

	private final String summary;

	BearerScheme(TokenSource source, AuthenticationProvider provider, String summary) {
		this.source = source;
		this.manager = new ProviderManager(provider);
		this.summary = summary;
	}

	@Override
	public SchemeName name() {
		return SchemeName.BEARER;
	}

	@Override
	public boolean isUnforgeable(HttpServletRequest request, AccessRules rules) {
		// A resolver may take a token from a form, which proves nothing unless checked.
		return StringUtils.startsWithIgnoreCase(request.getHeader(HttpHeaders.AUTHORIZATION), "Bearer")
				|| (rules.reads(SchemeName.BEARER, request) && this.source.hasTokenOutsideCookies(request));
	}

	@Override
	public void addFilter(HttpSecurity http, AccessRules rules, SecurityContextHolderStrategy holder,
			Problems problems) {
		ApplicationContext context = http.getSharedObject(ApplicationContext.class);
		this.manager.setAuthenticationEventPublisher(context.getBeanProvider(AuthenticationEventPublisher.class)
			.getIfUnique(() -> new DefaultAuthenticationEventPublisher(context)));
		RouteFilter filter = new RouteFilter((request) -> (token) -> {
			// Or the filter would add the roles of whoever is in the session.
			holder.clearContext();
			return (request.getAttribute(TOKEN_USER) instanceof Authentication user) ? user
					: authenticate(token, request);
		}, this.source, rules);
		AuthenticationEntryPoint refusal = (request, response, failure) -> AuthProblems.send(problems, request,
				response, describe(failure));
		filter.setAuthenticationEntryPoint(refusal);
		filter.setAuthenticationFailureHandler(refusal::commence);
		filter.setSecurityContextHolderStrategy(holder);
		http.addFilter(filter);
	}

	private Authentication authenticate(Authentication token, HttpServletRequest request) {
		try {
			Authentication user = this.manager.authenticate(token);
			request.setAttribute(TOKEN_USER, user);
			TokenSource.keepPrivate(token, request);
			return user;
		}
		catch (ClassCastException | IllegalArgumentException ex) {
			throw new InvalidBearerTokenException("A claim is of the wrong type", ex);
		}
		catch (JwtDecoderInitializationException ex) {
			throw new AuthenticationServiceException("The JwtDecoder could not be set up", ex);
		}
	}

	private static ProblemException describe(AuthenticationException failure) {
		Throwable cause = failure.getCause();
		Throwable root = (cause != null) ? cause.getCause() : null;
		if (cause instanceof JwtValidationException invalid) {
			List<String> faults = invalid.getErrors()
				.stream()
				.map((error) -> String.valueOf(error.getDescription()))
				.toList();
			return refuse(faults.stream().allMatch(AuthProblems::saysExpired), String.join(" ", faults));
		}
		if (failure instanceof OAuth2AuthenticationException oauth
				&& OAuth2ErrorCodes.INVALID_REQUEST.equals(oauth.getError().getErrorCode())) {
			return AuthProblems.rejected().withHeader(HttpHeaders.WWW_AUTHENTICATE, "Bearer error=\"invalid_request\"");
		}
		if (!(failure instanceof AuthenticationServiceException)
				|| (root instanceof JOSEException && !(root instanceof KeySourceException))) {
			return refuse(false, "its form, algorithm, signature or the type of a claim is wrong");
		}
		// A failed download is logged once, for all who waited on it.
		if (!(root instanceof JWKSetUnavailableException)) {
			logger.warn("A token could not be checked", failure);
		}
		return AuthProblems.unavailable(failure);
	}

	private static ProblemException refuse(boolean expired, String reason) {
		logger.debug("Refused a token: {}", reason);
		return AuthProblems.badToken(expired)
			.withHeader(HttpHeaders.WWW_AUTHENTICATE, "Bearer error=\"invalid_token\"");
	}

	@Override
	public String challenge() {
		return "Bearer";
	}

	@Override
	public String summary() {
		return this.summary;
	}

	/**
	 * Waits for the first dispatch whose route takes tokens.
	 */
	private static final class RouteFilter extends BearerTokenAuthenticationFilter {

		private final AccessRules rules;

		RouteFilter(AuthenticationManagerResolver<HttpServletRequest> managers, AuthenticationConverter source,
				AccessRules rules) {
			super(managers, source);
			this.rules = rules;
		}

		@Override
		protected boolean shouldNotFilter(HttpServletRequest request) {
			return request.getAttribute(TOKEN_USER) == null && !this.rules.reads(SchemeName.BEARER, request);
		}

		@Override
		protected boolean shouldNotFilterAsyncDispatch() {
			return false;
		}

		@Override
		protected boolean shouldNotFilterErrorDispatch() {
			return false;
		}

	}

}
