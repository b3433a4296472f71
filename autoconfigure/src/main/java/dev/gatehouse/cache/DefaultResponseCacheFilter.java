package dev.gatehouse.cache;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.IntConsumer;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

import org.springframework.web.context.request.async.WebAsyncUtils;

import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.exchange.RequestTarget;
import dev.gatehouse.internal.response.BufferedResponse;
import dev.gatehouse.internal.response.ResponseGate;
import dev.gatehouse.internal.stage.StageInfo;

final class DefaultResponseCacheFilter implements ResponseCacheFilter, StageInfo {

	private static final String HOOKS = DefaultResponseCacheFilter.class.getName();

	private final CachePolicies policies;

	private final SharedCacheState storage;

	DefaultResponseCacheFilter(CachePolicies policies, SharedCacheState storage) {
		this.policies = policies;
		this.storage = storage;
	}

	@Override
	public void doFilter(ServletRequest servletRequest, ServletResponse servletResponse, FilterChain chain)
			throws IOException, ServletException {
		if (!this.policies.anyHasWork()) {
			chain.doFilter(servletRequest, servletResponse);
			return;
		}
		HttpServletRequest request = (HttpServletRequest) servletRequest;
		HttpServletResponse response = (HttpServletResponse) servletResponse;
		String method = request.getMethod();
		if (request.getDispatcherType() != DispatcherType.REQUEST) {
			resume(request, response, chain);
		}
		else if (isRead(method)) {
			read(request, response, chain);
		}
		else if (this.storage.isOpen() && !"OPTIONS".equals(method) && !"TRACE".equals(method)
				&& !"QUERY".equals(method) && this.policies.mayHaveCached(RequestTarget.of(request))) {
			write(request, response, chain);
		}
		else {
			chain.doFilter(request, response);
		}
	}

	private static boolean isRead(@Nullable String method) {
		return "GET".equals(method) || "HEAD".equals(method);
	}

	private void read(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
			throws IOException, ServletException {
		CachePolicy policy = this.policies.ofRoute(RequestTarget.of(request));
		if (policy == null) {
			chain.doFilter(request, response);
			return;
		}
		CacheHooks hooks = new CacheHooks(request, response, policy, this.policies, this.storage);
		request.setAttribute(HOOKS, hooks);
		new BufferedResponse(request, response, hooks).filter(hooks.around(chain));
	}

	private static void resume(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
			throws IOException, ServletException {
		if (!(request.getAttribute(HOOKS) instanceof CacheHooks hooks)) {
			chain.doFilter(request, response);
			return;
		}
		boolean async = request.getDispatcherType() == DispatcherType.ASYNC;
		if (!async || !WebAsyncUtils.getAsyncManager(request).hasConcurrentResult()) {
			// The other path has checks of its own, which a hit would not reach.
			hooks.decision().refuse("forward");
		}
		BufferedResponse.resume(CacheHooks.class, request, response, async ? hooks.around(chain) : chain);
	}

	/**
	 * A filter outside all others, which stores what has waited for them to return.
	 */
	static Filter storingAfterFilters(SharedCacheState storage) {
		return (request, response, chain) -> {
			chain.doFilter(request, response);
			if (storage.isOpen() && request.getAttribute(HOOKS) instanceof CacheHooks hooks
					&& !request.isAsyncStarted()) {
				hooks.decision().filtersReturned();
			}
		};
	}

	/**
	 * A write evicts its path unless it fails. That happens before the client can hear of
	 * the success, and again at the end if it heard early.
	 */
	private void write(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
			throws IOException, ServletException {
		String path = CachePaths.of(request);
		IntConsumer evict = (status) -> {
			if (status < HttpServletResponse.SC_BAD_REQUEST) {
				this.storage.store().evict(path);
			}
		};
		AtomicBoolean early = new AtomicBoolean();
		ResponseGate.of(request).progress().beforeOutput(() -> {
			early.set(true);
			evict.accept(response.getStatus());
		});
		chain.doFilter(request, response);
		if (request.isAsyncStarted()) {
			Exchange.of(request).onComplete((outcome) -> evict.accept(outcome.status()));
		}
		else if (early.get()) {
			evict.accept(response.getStatus());
		}
	}

	@Override
	public String summary() {
		return this.storage.summary();
	}

	@Override
	public List<String> warnings() {
		return this.policies.storesEverything() ? List.of("gatehouse.cache.ttl is set for every path, so even health "
				+ "checks may be answered from the cache; set it on routes instead.") : List.of();
	}

	@Override
	public @Nullable Map<String, Object> explain(RequestTarget target) {
		return isRead(target.getMethod()) ? this.policies.explain(target) : null;
	}

}
