package dev.gatehouse.internal.route;

import java.io.IOException;
import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.core.MethodClassKey;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.core.annotation.MergedAnnotation;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.core.annotation.MergedAnnotations.SearchStrategy;
import org.springframework.core.env.Environment;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.web.context.request.async.WebAsyncUtils;
import org.springframework.web.method.HandlerMethod;
import org.springframework.web.servlet.mvc.method.RequestMappingInfo;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerMapping;

/**
 * Compiles annotations on handlers at start-up, so that a filter can obey them before
 * Spring MVC has seen the request. Once it has, each filter's guess is checked.
 */
public final class HandlerAnnotations implements SmartInitializingSingleton {

	private static final Logger logger = LoggerFactory.getLogger(HandlerAnnotations.class);

	private static final String HANDLED = HandlerAnnotations.class.getName();

	private final ObjectProvider<RequestMappingHandlerMapping> mappings;

	private final Selectors selectors;

	private final String servletPath;

	private final List<PerHandler<?>> lookups = new CopyOnWriteArrayList<>();

	private final Map<MethodClassKey, RuntimeException> unusable = new ConcurrentHashMap<>();

	/** For each handler that has run, the look-ups that may have something to confirm. */
	private final Map<MethodClassKey, List<PerHandler<?>>> concerned = new ConcurrentHashMap<>();

	private volatile @Nullable List<HandlerMappingEntry> handlers;

	HandlerAnnotations(ObjectProvider<RequestMappingHandlerMapping> mappings, Selectors selectors,
			Environment environment) {
		this.mappings = mappings;
		this.selectors = selectors;
		this.servletPath = ServedPaths.of(environment).servletPath();
	}

	/**
	 * Compile an annotation that stands on a handler method or, failing that, on its
	 * controller.
	 */
	public <A extends Annotation, T> PerHandler<T> compile(Class<A> type, BiFunction<A, HandlerMethod, T> compiler) {
		return compile((handler) -> {
			A annotation = handler.getMethodAnnotation(type);
			if (annotation == null) {
				annotation = AnnotatedElementUtils.findMergedAnnotation(handler.getBeanType(), type);
			}
			return (annotation != null) ? compiler.apply(annotation, handler) : null;
		});
	}

	/**
	 * Compile {@link #findAll(HandlerMethod, Class) every annotation} of a type, for each
	 * handler that has any.
	 */
	public <A extends Annotation, T> PerHandler<T> compileAll(Class<A> type,
			BiFunction<List<A>, HandlerMethod, T> compiler) {
		return compile((handler) -> {
			List<A> found = findAll(handler, type);
			try {
				return found.isEmpty() ? null : compiler.apply(found, handler);
			}
			catch (RuntimeException ex) {
				// Only a fault in the nearest ones stops start-up: version 0.1 read no
				// others.
				T nearest = compiler.apply(Stream.of(handler.getBeanType(), handler.getMethod())
					.flatMap((element) -> Stream.ofNullable(AnnotatedElementUtils.findMergedAnnotation(element, type)))
					.toList(), handler);
				logger.warn("Every request for {} will fail. {}", handler, ex.getMessage());
				this.unusable.put(PerHandler.keyOf(handler), ex);
				return nearest;
			}
		});
	}

	/**
	 * Compile whatever the function finds on each handler. It runs once all singletons
	 * exist, and may throw to stop start-up.
	 */
	public <T> PerHandler<T> compile(Function<HandlerMethod, @Nullable T> compiler) {
		PerHandler<T> lookup = new PerHandler<>(compiler);
		this.lookups.add(lookup);
		List<HandlerMappingEntry> handlers = this.handlers;
		if (handlers != null) {
			lookup.load(handlers);
		}
		this.concerned.clear();
		return lookup;
	}

	/**
	 * Every annotation of a type on a handler: the controller's, then the method's.
	 */
	public static <A extends Annotation> List<A> findAll(HandlerMethod handler, Class<A> type) {
		List<A> found = new ArrayList<>(findAll(handler.getBeanType(), type));
		found.addAll(findAll(handler.getMethod(), type));
		return found;
	}

	/**
	 * Every annotation of a type on a class or method, also within other annotations.
	 * Inherited ones come first, and otherwise they are in the order written.
	 */
	public static <A extends Annotation> List<A> findAll(AnnotatedElement element, Class<A> type) {
		MergedAnnotations annotations = MergedAnnotations.from(element, SearchStrategy.TYPE_HIERARCHY);
		if (!annotations.isPresent(type)) {
			return List.of();
		}
		return annotations.stream(type)
			.sorted(Comparator.<MergedAnnotation<A>>comparingInt((found) -> -found.getAggregateIndex())
				.thenComparingInt(HandlerAnnotations::positionOf))
			.map(MergedAnnotation::synthesize)
			.toList();
	}

	private static int positionOf(MergedAnnotation<?> found) {
		return (found.getSource() instanceof AnnotatedElement source) ? Stream.of(source.getDeclaredAnnotations())
			.map(Annotation::annotationType)
			.toList()
			.indexOf(found.getRoot().getType()) : 0;
	}

	/**
	 * Have every guess checked against the handler that is about to run.
	 * @return whether it may run
	 */
	boolean confirm(HttpServletRequest request, HttpServletResponse response, Object handler) throws IOException {
		List<PerHandler<?>> lookups = (handler instanceof HandlerMethod method) ? concernedWith(method) : this.lookups;
		if (lookups.isEmpty() && this.unusable.isEmpty()) {
			return true;
		}
		DispatcherType dispatch = request.getDispatcherType();
		if (dispatch == DispatcherType.ASYNC && WebAsyncUtils.getAsyncManager(request).hasConcurrentResult()) {
			// The handler has run, and only its result is left to write.
			return true;
		}
		boolean first = dispatch != DispatcherType.ERROR && request.getAttribute(HANDLED) == null;
		request.setAttribute(HANDLED, Boolean.TRUE);
		for (PerHandler<?> lookup : lookups) {
			if (!lookup.confirm(request, response, handler, first)) {
				return false;
			}
		}
		if (!this.unusable.isEmpty() && handler instanceof HandlerMethod method
				&& this.unusable.containsKey(PerHandler.keyOf(method))) {
			throw new IllegalStateException("An annotation of " + handler + " cannot be applied",
					this.unusable.get(PerHandler.keyOf(method)));
		}
		return true;
	}

	private List<PerHandler<?>> concernedWith(HandlerMethod handler) {
		MethodClassKey key = PerHandler.keyOf(handler);
		List<PerHandler<?>> known = this.concerned.get(key);
		return (known != null) ? known : this.concerned.computeIfAbsent(key,
				(absent) -> this.lookups.stream().filter((lookup) -> lookup.concerns(handler)).toList());
	}

	@Override
	public void afterSingletonsInstantiated() {
		List<HandlerMappingEntry> handlers = new ArrayList<>();
		this.mappings.orderedStream()
			.forEach((mapping) -> mapping.getHandlerMethods()
				.forEach((info, handler) -> handlers.add(new HandlerMappingEntry(info, handler, this.servletPath,
						mapping.getApiVersionStrategy(), SingletonSupplier.of(() -> selectorFor(info))))));
		this.handlers = handlers;
		this.lookups.forEach((lookup) -> lookup.load(handlers));
		this.concerned.clear();
	}

	private Selector selectorFor(RequestMappingInfo info) {
		List<String> paths = info.getPatternValues()
			.stream()
			.map((path) -> this.servletPath + (path.startsWith("/") ? path : "/" + path))
			.toList();
		return this.selectors.fromCode(null, paths, List.of(),
				info.getMethodsCondition().getMethods().stream().map(Enum::name).toList());
	}

}
