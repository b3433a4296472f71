package dev.gatehouse.internal.route;

import java.lang.annotation.Annotation;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiFunction;
import java.util.function.Function;

import org.jspecify.annotations.Nullable;

import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.core.env.Environment;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.web.method.HandlerMethod;
import org.springframework.web.servlet.mvc.method.RequestMappingInfo;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerMapping;

/**
 * Compiles annotations on handlers at start-up, so that a filter can obey them before
 * Spring MVC has seen the request.
 */
public final class HandlerAnnotations implements SmartInitializingSingleton {

	private final ObjectProvider<RequestMappingHandlerMapping> mappings;

	private final Selectors selectors;

	private final String servletPath;

	private final List<PerHandler<?>> lookups = new CopyOnWriteArrayList<>();

	private volatile @Nullable List<HandlerMappingEntry> handlers;

	HandlerAnnotations(ObjectProvider<RequestMappingHandlerMapping> mappings, Selectors selectors,
			Environment environment) {
		this.mappings = mappings;
		this.selectors = selectors;
		this.servletPath = Binder.get(environment)
			.bind("spring.mvc.servlet.path", String.class)
			.orElseGet(() -> "")
			.replaceFirst("/?\\*?$", "");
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
		return lookup;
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
	}

	private Selector selectorFor(RequestMappingInfo info) {
		List<String> paths = info.getPatternValues()
			.stream()
			.map((path) -> this.servletPath + (path.startsWith("/") ? path : "/" + path))
			.toList();
		return this.selectors.create(paths, List.of(),
				info.getMethodsCondition().getMethods().stream().map(Enum::name).toList());
	}

}
