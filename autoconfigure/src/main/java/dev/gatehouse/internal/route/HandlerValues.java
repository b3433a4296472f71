package dev.gatehouse.internal.route;

import java.lang.annotation.Annotation;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Stream;

import jakarta.servlet.http.HttpServletRequest;

import org.springframework.core.MethodClassKey;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.web.method.HandlerMethod;

import dev.gatehouse.internal.exchange.RequestTarget;

/**
 * What was compiled from the annotations of the handler that Spring MVC has chosen, for
 * an interceptor that backs up a filter's {@link PerHandler prediction}.
 *
 * @param <T> the type of the values
 */
public final class HandlerValues<T> {

	private final Map<MethodClassKey, List<T>> values = new ConcurrentHashMap<>();

	private final Function<HandlerMethod, List<T>> compiler;

	private final PerHandler<List<T>> predictions;

	/**
	 * Compile every handler once start-up has found them.
	 * @param annotations where the handlers come from
	 * @param compiler gives a handler's values, and may throw to stop start-up
	 */
	public HandlerValues(HandlerAnnotations annotations, Function<HandlerMethod, List<T>> compiler) {
		this.compiler = compiler;
		this.predictions = annotations.compile((handler) -> {
			List<T> found = compiler.apply(handler);
			return found.isEmpty() ? null : found;
		});
	}

	/**
	 * The annotations of a type on a handler's controller and then on its method.
	 */
	public static <A extends Annotation> Stream<A> annotations(HandlerMethod handler, Class<A> type) {
		return Stream.concat(Stream.ofNullable(AnnotatedElementUtils.findMergedAnnotation(handler.getBeanType(), type)),
				Stream.ofNullable(handler.getMethodAnnotation(type)));
	}

	public List<T> predict(HttpServletRequest request) {
		return Objects.requireNonNullElse(this.predictions.get(request), List.of());
	}

	public List<T> predict(RequestTarget target) {
		return Objects.requireNonNullElse(this.predictions.get(target), List.of());
	}

	public List<T> of(Object handler) {
		if (!(handler instanceof HandlerMethod method)) {
			return List.of();
		}
		return this.values.computeIfAbsent(new MethodClassKey(method.getMethod(), method.getBeanType()),
				(key) -> this.compiler.apply(method));
	}

}
