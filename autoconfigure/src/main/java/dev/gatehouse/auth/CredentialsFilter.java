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

import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContext;
import org.springframework.security.core.context.SecurityContextHolderStrategy;
import org.springframework.security.web.context.RequestAttributeSecurityContextRepository;
import org.springframework.security.web.context.SecurityContextRepository;

import dev.gatehouse.ProblemException;
import dev.gatehouse.auth.AuthProperties.Access;
import dev.gatehouse.internal.problem.Problems;

/**
 * Checks a request's token or API key once, and keeps the user for its later dispatches,
 * so that a stream outlives its token.
 */
final class CredentialsFilter implements Filter {

	private static final String USER = CredentialsFilter.class.getName();

	private final SecurityContextRepository repository = new RequestAttributeSecurityContextRepository();

	private final AuthPolicy policy;

	private final SecurityContextHolderStrategy holder;

	private final Problems problems;

	CredentialsFilter(AuthPolicy policy, SecurityContextHolderStrategy holder, Problems problems) {
		this.policy = policy;
		this.holder = holder;
		this.problems = problems;
	}

	@Override
	public void doFilter(ServletRequest servletRequest, ServletResponse servletResponse, FilterChain chain)
			throws IOException, ServletException {
		HttpServletRequest request = (HttpServletRequest) servletRequest;
		HttpServletResponse response = (HttpServletResponse) servletResponse;
		DispatcherType dispatch = request.getDispatcherType();
		Authentication user = (dispatch != DispatcherType.REQUEST) ? (Authentication) request.getAttribute(USER) : null;
		if (user == null && this.policy.isOffered(request) && readsCredentials(request)) {
			try {
				user = authenticate(request);
			}
			catch (ProblemException refusal) {
				// An include cannot set a status, so its content is just left out.
				if (dispatch != DispatcherType.INCLUDE) {
					Refusals.send(this.problems, request, response, refusal);
				}
				return;
			}
			request.setAttribute(USER, user);
		}
		if (user != null) {
			SecurityContext context = this.holder.createEmptyContext();
			context.setAuthentication(user);
			this.holder.setContext(context);
			this.repository.saveContext(context, request, response);
		}
		chain.doFilter(request, response);
	}

	private boolean readsCredentials(HttpServletRequest request) {
		for (AccessRule rule : this.policy.rules().of(request)) {
			if (rule.access() != Access.PUBLIC) {
				return true;
			}
		}
		return false;
	}

	private @Nullable Authentication authenticate(HttpServletRequest request) {
		Authentication first = null;
		for (Scheme scheme : this.policy.schemes()) {
			if (scheme.isOffered(request)) {
				Authentication user = scheme.authenticate(request);
				first = (first != null) ? first : user;
			}
		}
		return first;
	}

}
