package dev.gatehouse.auth;

import java.io.IOException;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;

import org.springframework.security.access.AccessDeniedException;
import org.springframework.security.authentication.InsufficientAuthenticationException;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContextHolderStrategy;

/**
 * Enforces the access rules. It stands beside a chain's own authorization and not inside
 * it, so that no rule of the application's can shadow one from the properties.
 */
final class AccessFilter implements Filter {

	private static final String ADMITTED_URI = AccessFilter.class.getName();

	private final AuthPolicy policy;

	private final SecurityContextHolderStrategy holder;

	private final boolean routesOnly;

	/**
	 * Create the filter.
	 * @param routesOnly whether the chain has defaults of its own, in place of the global
	 * rule
	 */
	AccessFilter(AuthPolicy policy, SecurityContextHolderStrategy holder, boolean routesOnly) {
		this.policy = policy;
		this.holder = holder;
		this.routesOnly = routesOnly;
	}

	@Override
	public void doFilter(ServletRequest servletRequest, ServletResponse response, FilterChain chain)
			throws IOException, ServletException {
		HttpServletRequest request = (HttpServletRequest) servletRequest;
		DispatcherType dispatch = request.getDispatcherType();
		if (dispatch != DispatcherType.ASYNC || !request.getRequestURI().equals(request.getAttribute(ADMITTED_URI))) {
			for (AccessRule rule : this.policy.rules().of(request)) {
				if (rule.needsUser() && (rule.ofRoute() || !this.routesOnly)) {
					enforce(rule, request);
				}
			}
			if (dispatch != DispatcherType.INCLUDE) {
				request.setAttribute(ADMITTED_URI, request.getRequestURI());
			}
		}
		chain.doFilter(request, response);
	}

	private void enforce(AccessRule rule, HttpServletRequest request) {
		Authentication user = AdmissionFilter.currentUser(this.holder);
		if ((user != null && rule.admits(user, this.policy.roles()))
				|| (!rule.ofRoute() && this.policy.healthProbes().matches(request))) {
			return;
		}
		throw (user != null) ? new AccessDeniedException("The user lacks a role that gatehouse.auth asks for")
				: new InsufficientAuthenticationException("gatehouse.auth asks for an authenticated user");
	}

}
