package dev.gatehouse.auth;

import java.io.IOException;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.Filter;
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
import org.springframework.security.access.AccessDeniedException;
import org.springframework.security.authentication.AuthenticationCredentialsNotFoundException;
import org.springframework.security.authentication.AuthenticationServiceException;
import org.springframework.security.authentication.InsufficientAuthenticationException;
import org.springframework.security.core.context.SecurityContextHolderStrategy;
import org.springframework.security.web.csrf.CsrfFilter;
import org.springframework.security.web.csrf.DeferredCsrfToken;

import dev.gatehouse.ProblemException;
import dev.gatehouse.Stage;
import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.problem.ErrorPages;
import dev.gatehouse.internal.problem.ErrorProgress;
import dev.gatehouse.internal.problem.Problems;

/**
 * Gives a body to the refusals that a chain leaves without one. Going by the response
 * covers every entry point and handler, and leaves redirects and custom bodies alone.
 */
final class RefusalFilter implements Filter {

	private static final Logger logger = LoggerFactory.getLogger(RefusalFilter.class);

	private final Problems problems;

	private final SecurityContextHolderStrategy holder;

	private final boolean csrf;

	private final ErrorPages pages;

	RefusalFilter(Problems problems, ErrorPages pages, SecurityContextHolderStrategy holder, boolean csrf) {
		this.pages = pages;
		this.problems = problems;
		this.holder = holder;
		this.csrf = csrf;
	}

	@Override
	public void doFilter(ServletRequest servletRequest, ServletResponse servletResponse, FilterChain chain)
			throws IOException, ServletException {
		HttpServletRequest request = (HttpServletRequest) servletRequest;
		HttpServletResponse response = (HttpServletResponse) servletResponse;
		Exchange exchange = Exchange.find(request);
		ChainResponse watched = new ChainResponse(response);
		chain.doFilter(request, watched);
		if (watched.isAdmitted() || request.getDispatcherType() == DispatcherType.INCLUDE) {
			return;
		}
		AdmissionFilter.recordUser(request, this.holder);
		ProblemException refusal = describe(request, watched);
		if (refusal == null || ErrorProgress.isAnswered(request, response)) {
			return;
		}
		if (response.getStatus() == HttpServletResponse.SC_FORBIDDEN
				&& watched.getDenial() instanceof AccessFilter.InsufficientScopeException denial) {
			response.setHeader(HttpHeaders.WWW_AUTHENTICATE, denial.challenge());
		}
		if (watched.isErrorSent() && exchange != null && this.pages.covers(request, response.getStatus())) {
			response.sendError(response.getStatus());
		}
		else if (!watched.hasBody()) {
			AuthProblems.send(this.problems, request, response, refusal);
			return;
		}
		if (exchange != null) {
			exchange.recordError(refusal.getCode(), Stage.AUTH);
		}
	}

	private @Nullable ProblemException describe(HttpServletRequest request, ChainResponse response) {
		return switch (response.getStatus()) {
			case HttpServletResponse.SC_UNAUTHORIZED -> unauthorized(request, response);
			case HttpServletResponse.SC_FORBIDDEN ->
				isCsrfRefusal(request, response) ? AuthProblems.badCsrfToken() : AuthProblems.accessDenied();
			// The bearer entry point's answer to a request with two tokens.
			case HttpServletResponse.SC_BAD_REQUEST ->
				response.containsHeader(HttpHeaders.WWW_AUTHENTICATE) ? AuthProblems.rejected() : null;
			default -> null;
		};
	}

	private boolean isCsrfRefusal(HttpServletRequest request, ChainResponse response) {
		return this.csrf && !response.isPastCsrf() && request.getAttribute(DeferredCsrfToken.class.getName()) != null
				&& CsrfFilter.DEFAULT_CSRF_MATCHER.matches(request);
	}

	private static ProblemException unauthorized(HttpServletRequest request, ChainResponse response) {
		for (String challenge : response.getHeaders(HttpHeaders.WWW_AUTHENTICATE)) {
			if (challenge.contains("error=\"invalid_token\"")) {
				return AuthProblems.badToken(AuthProblems.saysExpired(challenge));
			}
		}
		RuntimeException denial = response.getDenial();
		// A log-in handler whose user store is down has not found the password wrong.
		if (denial instanceof AuthenticationServiceException) {
			logger.warn("Credentials could not be checked", denial);
			return AuthProblems.unavailable(denial);
		}
		boolean missing = (denial == null) ? request.getHeader(HttpHeaders.AUTHORIZATION) == null
				: denial instanceof AccessDeniedException || denial instanceof InsufficientAuthenticationException
						|| denial instanceof AuthenticationCredentialsNotFoundException;
		return missing ? AuthProblems.authenticationRequired() : AuthProblems.badCredentials();
	}

	/**
	 * Stands just behind Spring Security's CSRF filter, whose refusals look like any
	 * other.
	 */
	static void passCsrf(ServletRequest request, ServletResponse response, FilterChain chain)
			throws IOException, ServletException {
		ChainResponse watched = ChainResponse.find(response);
		if (watched != null) {
			watched.passCsrf();
		}
		chain.doFilter(request, response);
	}

}
