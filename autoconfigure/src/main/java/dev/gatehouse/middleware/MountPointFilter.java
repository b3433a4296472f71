package dev.gatehouse.middleware;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.FilterConfig;
import jakarta.servlet.ServletContext;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

import org.springframework.boot.web.servlet.FilterRegistration;
import org.springframework.core.Ordered;

import dev.gatehouse.ProblemException;

/**
 * Runs the middleware at one place, and starts and stops its filters as the server would.
 */
class MountPointFilter implements Filter, Ordered {

	private final int order;

	private final List<Filter> filters = new ArrayList<>();

	/** A filter that is mounted twice is started by its first mount alone. */
	private final List<MountedFilter> owned;

	private final MiddlewareProblemSender problemSender;

	private MountPointFilter(MountPoint place, List<MountedFilter> here, Mounts mounts,
			MiddlewareProblemSender problemSender) {
		this.order = place.order();
		here.stream().filter((mounted) -> mounted.mount.place != null).forEach(this.filters::add);
		if (this.filters.size() < here.size()) {
			this.filters.add(mounts::runUsed);
		}
		this.owned = here.stream()
			.filter((mounted) -> mounts.firstWith(mounted.delegate).orElseThrow() == mounted)
			.toList();
		this.problemSender = problemSender;
	}

	static MountPointFilter at(MountPoint place, Mounts mounts, MiddlewareProblemSender problemSender) {
		List<MountedFilter> here = mounts.inOrder().filter((mounted) -> mounted.place.equals(place)).toList();
		return here.stream().anyMatch((mounted) -> mounted.mount.place == null || mounted.followsDispatches)
				? new ForLaterDispatches(place, here, mounts, problemSender)
				: new MountPointFilter(place, here, mounts, problemSender);
	}

	@Override
	public int getOrder() {
		return this.order;
	}

	@Override
	public void init(FilterConfig config) throws ServletException {
		for (MountedFilter mounted : this.owned) {
			mounted.delegate.init(new NamedConfig(mounted.mount.name, config.getServletContext()));
		}
	}

	@Override
	public void doFilter(ServletRequest request, ServletResponse response, FilterChain chain)
			throws IOException, ServletException {
		try {
			MountedFilter.chain(this.filters, chain).doFilter(request, response);
		}
		catch (ProblemException ex) {
			this.problemSender.answerOrRethrow((HttpServletRequest) request, (HttpServletResponse) response, ex,
					this.order);
		}
	}

	@Override
	public void destroy() {
		this.owned.forEach((mounted) -> mounted.delegate.destroy());
	}

	@FilterRegistration(dispatcherTypes = { DispatcherType.REQUEST, DispatcherType.ASYNC, DispatcherType.ERROR,
			DispatcherType.FORWARD })
	private static final class ForLaterDispatches extends MountPointFilter {

		ForLaterDispatches(MountPoint place, List<MountedFilter> here, Mounts mounts,
				MiddlewareProblemSender problemSender) {
			super(place, here, mounts, problemSender);
		}

	}

	private record NamedConfig(String getFilterName, ServletContext getServletContext) implements FilterConfig {

		@Override
		public @Nullable String getInitParameter(String name) {
			return null;
		}

		@Override
		public Enumeration<String> getInitParameterNames() {
			return Collections.emptyEnumeration();
		}

	}

}
