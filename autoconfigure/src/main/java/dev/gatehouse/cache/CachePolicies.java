package dev.gatehouse.cache;

import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Map;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.convert.DurationStyle;
import org.springframework.core.env.Environment;
import org.springframework.util.Assert;
import org.springframework.web.method.HandlerMethod;

import dev.gatehouse.internal.exchange.RequestTarget;
import dev.gatehouse.internal.route.HandlerAnnotations;
import dev.gatehouse.internal.route.PerHandler;
import dev.gatehouse.internal.route.PerRoute;
import dev.gatehouse.internal.route.Routes;

/**
 * Finds a request's policy: its handler's annotation laid over its route's settings.
 */
final class CachePolicies {

	private final PerRoute<CachePolicy> routes;

	private final PerHandler<Declared> handlers;

	private volatile boolean anyHasWork;

	/**
	 * Compile the policies.
	 * @param inUse told at start-up of each that stores anything
	 */
	CachePolicies(ResponseCacheProperties properties, Routes routes, HandlerAnnotations annotations,
			Environment environment, Runnable inUse) {
		this.routes = routes.compile(properties, (merged, settings) -> CachePolicy.of(merged, settings, environment));
		if (this.routes.values().stream().anyMatch(CachePolicy::stores)) {
			inUse.run();
		}
		this.anyHasWork = this.routes.values().stream().anyMatch(CachePolicy::hasWork);
		this.handlers = annotations.compile(CachedResponse.class, (annotation, handler) -> {
			Declared declared = Declared.of(annotation, handler, environment);
			inUse.run();
			this.anyHasWork = true;
			return declared;
		});
	}

	/**
	 * Whether any route or handler asks for anything. Handlers are found after the filter
	 * has joined the chain, so it cannot stay out.
	 */
	boolean anyHasWork() {
		return this.anyHasWork;
	}

	/**
	 * The route's policy for a GET or HEAD, or {@code null} if neither it nor any handler
	 * of the path asks for anything. Which handler it is need not be guessed.
	 */
	@Nullable CachePolicy ofRoute(RequestTarget target) {
		CachePolicy route = this.routes.get(target);
		return (route != null && (route.hasWork() || this.handlers.mayApply(target))) ? route : null;
	}

	/**
	 * The policy for the handler that Spring MVC has chosen.
	 */
	CachePolicy ofHandler(Object handler, CachePolicy route) {
		return merge(route, this.handlers.of(handler));
	}

	private static CachePolicy merge(CachePolicy route, @Nullable Declared declared) {
		return (declared == null) ? route : new CachePolicy(declared.ttl(), declared.perUser(), route.etag(),
				route.maxEntrySize(), route.maxWait(), route.keys());
	}

	/**
	 * Whether a GET for the same path could have been cached.
	 */
	boolean mayHaveCached(RequestTarget target) {
		RequestTarget read = target.withMethod("GET");
		CachePolicy route = this.routes.get(read);
		return route != null && (route.stores() || this.handlers.mayApply(read));
	}

	boolean storesEverything() {
		CachePolicy global = this.routes.getGlobal();
		return global != null && global.stores();
	}

	@Nullable Map<String, Object> explain(RequestTarget target) {
		CachePolicy route = this.routes.get(target);
		CachePolicy policy = (route != null) ? merge(route, this.handlers.get(target)) : null;
		return (policy != null && policy.hasWork()) ? this.routes.explain(target, (ignored) -> policy.describe())
				: null;
	}

	private record Declared(Duration ttl, boolean perUser) {

		static Declared of(CachedResponse annotation, HandlerMethod handler, Environment environment) {
			try {
				Duration ttl = DurationStyle.detectAndParse(environment.resolveRequiredPlaceholders(annotation.value()),
						ChronoUnit.SECONDS);
				Assert.isTrue(CachePolicy.isValid(ttl), "The time is negative, under a millisecond or over a year");
				return new Declared(ttl, annotation.perUser());
			}
			catch (IllegalArgumentException ex) {
				throw new IllegalStateException("@CachedResponse(\"" + annotation.value() + "\") on " + handler
						+ " needs a time such as \"60s\", or \"0\" to cache nothing: " + ex.getMessage(), ex);
			}
		}

	}

}
