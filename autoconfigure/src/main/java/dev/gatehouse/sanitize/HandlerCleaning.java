package dev.gatehouse.sanitize;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

import org.jspecify.annotations.Nullable;

import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.context.ApplicationContext;
import org.springframework.core.MethodParameter;
import org.springframework.core.ResolvableType;
import org.springframework.http.HttpEntity;
import org.springframework.util.Assert;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestPart;
import org.springframework.web.bind.support.WebDataBinderFactory;
import org.springframework.web.context.request.NativeWebRequest;
import org.springframework.web.method.HandlerMethod;
import org.springframework.web.method.support.HandlerMethodArgumentResolver;
import org.springframework.web.method.support.HandlerMethodArgumentResolverComposite;
import org.springframework.web.method.support.ModelAndViewContainer;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerAdapter;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerMapping;

/**
 * Checks at start-up that every {@link Clean} annotation that a handler can meet will do
 * its work, and cleans the handlers' own annotated parameters.
 */
final class HandlerCleaning implements SmartInitializingSingleton {

	private final ApplicationContext context;

	private boolean cleansParameters;

	private @Nullable HandlerMethod cleansJson;

	HandlerCleaning(ApplicationContext context) {
		this.context = context;
	}

	@Override
	public void afterSingletonsInstantiated() {
		for (RequestMappingHandlerMapping mapping : this.context.getBeanProvider(RequestMappingHandlerMapping.class)) {
			mapping.getHandlerMethods().values().forEach(this::check);
		}
		for (RequestMappingHandlerAdapter adapter : this.context.getBeanProvider(RequestMappingHandlerAdapter.class)) {
			if (this.cleansParameters) {
				List<HandlerMethodArgumentResolver> resolvers = new ArrayList<>(
						Objects.requireNonNullElse(adapter.getArgumentResolvers(), List.of()));
				resolvers.add(0, new ParameterCleaning(resolvers));
				adapter.setArgumentResolvers(resolvers);
			}
			Assert.state(this.cleansJson == null || JsonProbe.isCleanedBy(adapter.getMessageConverters()),
					() -> "The body of " + this.cleansJson + " has @Clean in it, but the application's JSON converter "
							+ "would not obey it. Build its JsonMapper from Boot's JsonMapper.Builder bean, or add "
							+ "the JacksonModule beans to it.");
		}
	}

	private void check(HandlerMethod handler) {
		for (MethodParameter parameter : handler.getMethodParameters()) {
			ResolvableType type = ResolvableType.forMethodParameter(parameter);
			Clean annotation = parameter.getParameterAnnotation(Clean.class);
			if (annotation != null) {
				Cleaner.checked(annotation, type, "a parameter of " + handler, this.context.getClassLoader());
				this.cleansParameters = true;
			}
			else if (CleanedTypes.check(type, this.context.getClassLoader())
					&& (parameter.hasParameterAnnotation(RequestBody.class)
							|| parameter.hasParameterAnnotation(RequestPart.class)
							|| HttpEntity.class.isAssignableFrom(type.toClass()))) {
				this.cleansJson = handler;
			}
		}
	}

	private static final class ParameterCleaning implements HandlerMethodArgumentResolver {

		private final HandlerMethodArgumentResolverComposite others = new HandlerMethodArgumentResolverComposite();

		ParameterCleaning(List<HandlerMethodArgumentResolver> others) {
			this.others.addResolvers(others);
		}

		@Override
		public boolean supportsParameter(MethodParameter parameter) {
			return parameter.hasParameterAnnotation(Clean.class);
		}

		@Override
		public @Nullable Object resolveArgument(MethodParameter parameter, @Nullable ModelAndViewContainer container,
				NativeWebRequest request, @Nullable WebDataBinderFactory binderFactory) throws Exception {
			return new Cleaner(Objects.requireNonNull(parameter.getParameterAnnotation(Clean.class)))
				.cleanAll(this.others.resolveArgument(parameter, container, request, binderFactory));
		}

	}

}
