package dev.gatehouse.internal.route;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;

import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;

import dev.gatehouse.internal.exchange.RequestTarget;

/**
 * A stage's compiled settings for each request; {@code null} where the stage is off.
 *
 * @param <T> the compiled form
 */
public final class PerRoute<T> {

	private final @Nullable T global;

	private final List<Scoped<T>> routes;

	private final SelectorIndex<Scoped<T>> index;

	PerRoute(@Nullable T global, List<Scoped<T>> routes) {
		this.global = global;
		this.routes = routes;
		this.index = new SelectorIndex<>(routes, Scoped::selector);
	}

	public @Nullable T get(HttpServletRequest request) {
		return this.routes.isEmpty() ? this.global : get(RequestTarget.of(request));
	}

	public @Nullable T get(RequestTarget target) {
		Scoped<T> route = this.routes.isEmpty() ? null : this.index.mostSpecific(target);
		return (route != null) ? route.value() : this.global;
	}

	public @Nullable T getGlobal() {
		return this.global;
	}

	/**
	 * Every compiled form. When there is none, the stage never has work.
	 */
	public List<T> values() {
		return Stream
			.concat(Stream.ofNullable(this.global),
					this.routes.stream().flatMap((route) -> Stream.ofNullable(route.value())))
			.toList();
	}

	/**
	 * Describe the settings for a request, with the name of the route they come from.
	 */
	public @Nullable Map<String, Object> explain(RequestTarget target, Function<T, Map<String, Object>> describer) {
		Scoped<T> route = this.index.mostSpecific(target);
		T value = (route != null) ? route.value() : this.global;
		if (value == null) {
			return null;
		}
		Map<String, Object> description = new TreeMap<>(describer.apply(value));
		if (route != null) {
			description.put("route", route.name());
		}
		return description;
	}

	record Scoped<T>(String name, Selector selector, @Nullable T value) {

	}

}
