package dev.gatehouse.middleware;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

import org.springframework.web.filter.OncePerRequestFilter;

import dev.gatehouse.internal.StageInfo;
import dev.gatehouse.internal.exchange.RequestTarget;
import dev.gatehouse.internal.route.Selector;
import dev.gatehouse.internal.route.Selectors;
import dev.gatehouse.internal.settings.InvalidSettingException;

/**
 * Runs the application's filter for the requests that its mount selects.
 */
final class MountedFilter implements Filter, StageInfo {

	private final MountDefinition mount;

	private final Selector selector;

	private final List<Selector> exclusions;

	/** Holds whether the filter was selected, where a later dispatch needs to know. */
	private final String decision;

	private final Predicate<RequestTarget> reachable;

	MountedFilter(MountDefinition mount, Selectors selectors, Predicate<RequestTarget> reachable) {
		this.mount = mount;
		this.decision = MountedFilter.class.getName() + "." + mount.name;
		this.reachable = reachable;
		try {
			this.selector = mount.selector(selectors);
			this.exclusions = mount.exclusions(selectors);
		}
		catch (IllegalArgumentException ex) {
			throw new InvalidSettingException("The middleware \"" + mount.name + "\" is mounted on " + ex.getMessage(),
					"Correct it in the PipelineCustomizer.");
		}
	}

	/**
	 * Such a filter chooses its own dispatches, and one that wraps the response needs the
	 * last of them. Spring Boot registers it for all, too.
	 */
	boolean followsDispatches() {
		return this.mount.filter instanceof OncePerRequestFilter;
	}

	boolean hasSeen(ServletRequest request) {
		return request.getAttribute(this.decision) != null;
	}

	@Override
	public void doFilter(ServletRequest request, ServletResponse response, FilterChain chain)
			throws IOException, ServletException {
		if (!applies((HttpServletRequest) request)) {
			chain.doFilter(request, response);
		}
		else if (this.mount.optional) {
			ErrorBoundary.run(this.mount.name, this.mount.filter, request, (HttpServletResponse) response, chain);
		}
		else {
			this.mount.filter.doFilter(request, response, new Next(this.mount.name, chain));
		}
	}

	private boolean applies(HttpServletRequest request) {
		boolean named = this.mount.place == null;
		DispatcherType dispatch = request.getDispatcherType();
		if (dispatch != DispatcherType.REQUEST) {
			Object earlier = request.getAttribute(this.decision);
			if (earlier != null || !named) {
				return Boolean.TRUE.equals(earlier) && followsDispatches() && dispatch != DispatcherType.FORWARD;
			}
		}
		boolean selected = matches(RequestTarget.of(request)) && meetsConditions(request);
		if (named || followsDispatches()) {
			request.setAttribute(this.decision, selected);
		}
		return selected;
	}

	private boolean matches(RequestTarget target) {
		boolean matches = this.selector.matches(target);
		for (int i = 0; matches && i < this.exclusions.size(); i++) {
			matches = !this.exclusions.get(i).matches(target);
		}
		return matches;
	}

	private boolean meetsConditions(HttpServletRequest request) {
		try {
			boolean met = true;
			for (int i = 0; met && i < this.mount.conditions.size(); i++) {
				met = this.mount.conditions.get(i).test(request);
			}
			return met;
		}
		catch (RuntimeException | LinkageError ex) {
			if (!this.mount.optional || ErrorBoundary.isAnswer(ex)) {
				throw ex;
			}
			ErrorBoundary.log(this.mount.name, ex);
			return false;
		}
	}

	@Override
	public String summary() {
		StringBuilder summary = new StringBuilder((this.mount.place == null) ? "where @Use names it, within " : "")
			.append(this.selector);
		this.exclusions.forEach((exclusion) -> summary.append(" unless ").append(exclusion));
		return summary + (this.mount.conditions.isEmpty() ? "" : ", conditional")
				+ (this.mount.optional ? ", optional" : "");
	}

	@Override
	public @Nullable Map<String, Object> explain(RequestTarget target) {
		return (this.reachable.test(target) && matches(target))
				? Map.of("conditional", !this.mount.conditions.isEmpty(), "optional", this.mount.optional) : null;
	}

}
