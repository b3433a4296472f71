package dev.gatehouse.auth;

import java.util.List;
import java.util.Objects;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.RequestDispatcher;
import jakarta.servlet.http.HttpServletRequest;

import dev.gatehouse.internal.exchange.RequestTarget;
import dev.gatehouse.internal.route.PerRoute;

/**
 * Finds the rules for a dispatch. Unlike other stages it goes by the path as it is now,
 * not as the client sent it, since that is what chooses the handler.
 */
final class AccessRules {

	private final PerRoute<AccessRule> rules;

	AccessRules(PerRoute<AccessRule> rules) {
		this.rules = rules;
	}

	/**
	 * The rules that a dispatch must satisfy, all of them.
	 */
	List<AccessRule> of(HttpServletRequest request) {
		String uri = uriOf(request);
		if (isRendering(request, uri)) {
			return List.of();
		}
		RequestTarget target = RequestTarget.of(request);
		if (!uri.equals(target.getUri())) {
			target = RequestTarget.of(target.getMethod(), withinContext(uri, request));
		}
		AccessRule rule = of(target);
		String path = uri.endsWith("/") ? withinContext(uri, request) : "";
		if (path.length() > 1) {
			// A filter further in, such as UrlHandlerFilter, may trim the slash.
			AccessRule trimmed = of(RequestTarget.of(target.getMethod(), path.substring(0, path.length() - 1)));
			if (trimmed.ofRoute() && trimmed.needsUser()) {
				return List.of(rule, trimmed);
			}
		}
		return List.of(rule);
	}

	AccessRule of(RequestTarget target) {
		return Objects.requireNonNull(this.rules.get(target));
	}

	PerRoute<AccessRule> all() {
		return this.rules;
	}

	static String uriOf(HttpServletRequest request) {
		return (request.getDispatcherType() == DispatcherType.INCLUDE
				&& request.getAttribute(RequestDispatcher.INCLUDE_REQUEST_URI) instanceof String included) ? included
						: request.getRequestURI();
	}

	private static String withinContext(String uri, HttpServletRequest request) {
		String contextPath = request.getContextPath();
		return uri.startsWith(contextPath) ? uri.substring(contextPath.length()) : uri;
	}

	/**
	 * Whether the dispatch only renders the answer to a request that has had its turn: an
	 * error page, a template that no client can ask for, or a directory's welcome page.
	 */
	private static boolean isRendering(HttpServletRequest request, String uri) {
		return switch (request.getDispatcherType()) {
			case REQUEST, ASYNC -> false;
			case ERROR -> true;
			case FORWARD,
					INCLUDE ->
				request.getAttribute(RequestDispatcher.ERROR_STATUS_CODE) != null
						|| withinContext(uri, request).startsWith("/WEB-INF/")
						|| (request.getAttribute(RequestDispatcher.FORWARD_REQUEST_URI) instanceof String from
								&& from.endsWith("/") && uri.equals(from + "index.html"));
		};
	}

}
