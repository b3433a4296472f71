package dev.gatehouse.internal.route;

import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;

import org.springframework.web.method.HandlerMethod;
import org.springframework.web.servlet.mvc.method.RequestMappingInfo;

import dev.gatehouse.internal.exchange.RequestTarget;

/**
 * What was compiled from the annotations of the handler that a request will reach.
 *
 * @param <T> the compiled form
 */
public final class PerHandler<T> {

	private final Function<HandlerMethod, @Nullable T> compiler;

	private volatile @Nullable Loaded<T> loaded;

	PerHandler(Function<HandlerMethod, @Nullable T> compiler) {
		this.compiler = compiler;
	}

	void load(List<HandlerMappingEntry> handlers) {
		List<Mapped<T>> all = handlers.stream()
			.map((entry) -> new Mapped<T>(entry, this.compiler.apply(entry.handler())))
			.toList();
		List<Mapped<T>> annotated = all.stream().filter((mapped) -> mapped.value() != null).toList();
		if (!annotated.isEmpty()) {
			this.loaded = new Loaded<>(new SelectorIndex<>(annotated, Mapped::selector),
					new SelectorIndex<>(all, Mapped::selector),
					annotated.stream().flatMap((mapped) -> Stream.ofNullable(mapped.value())).toList());
		}
	}

	public @Nullable T get(HttpServletRequest request) {
		Loaded<T> loaded = this.loaded;
		if (loaded == null) {
			return null;
		}
		RequestTarget target = RequestTarget.of(request);
		if (loaded.annotated().mostSpecific(target) == null) {
			return null;
		}
		List<Mapped<T>> rivals = loaded.all().all(target);
		return (rivals.size() == 1) ? rivals.get(0).value() : choose(rivals, request, target);
	}

	/**
	 * Go by method and path alone.
	 */
	public @Nullable T get(RequestTarget target) {
		Loaded<T> loaded = this.loaded;
		Mapped<T> mapped = (loaded != null) ? loaded.all().mostSpecific(target) : null;
		return (mapped != null) ? mapped.value() : null;
	}

	/**
	 * Whether any handler with the annotation is mapped to this method and path.
	 */
	public boolean mayApply(RequestTarget target) {
		Loaded<T> loaded = this.loaded;
		return loaded != null && loaded.annotated().mostSpecific(target) != null;
	}

	/**
	 * Every compiled form, once start-up has found them.
	 */
	public List<T> values() {
		Loaded<T> loaded = this.loaded;
		return (loaded != null) ? loaded.values() : List.of();
	}

	private @Nullable T choose(List<Mapped<T>> rivals, HttpServletRequest request, RequestTarget target) {
		MappingPreview preview = new MappingPreview(request, target, rivals.get(0).entry().servletPath());
		Mapped<T> best = null;
		RequestMappingInfo bestMatch = null;
		for (Mapped<T> rival : rivals) {
			RequestMappingInfo match;
			try {
				preview.resolveVersion(rival.entry().versions());
				match = rival.entry().info().getMatchingCondition(preview);
				int rank = (match == null) ? 1 : (bestMatch == null) ? -1 : match.compareTo(bestMatch, preview);
				if (rank < 0 || (rank == 0 && rival.value() != null)) {
					best = rival;
					bestMatch = match;
				}
			}
			catch (RuntimeException | LinkageError ex) {
				// The version is invalid, or a custom condition needs more than a filter
				// can give it.
				return get(target);
			}
		}
		return (best != null) ? best.value() : get(target);
	}

	private record Mapped<T>(HandlerMappingEntry entry, @Nullable T value) {

		Selector selector() {
			return this.entry.selector().get();
		}

	}

	private record Loaded<T>(SelectorIndex<Mapped<T>> annotated, SelectorIndex<Mapped<T>> all, List<T> values) {

	}

}
