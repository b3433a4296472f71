package dev.gatehouse.errors;

import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.boot.webmvc.autoconfigure.WebMvcRegistrations;
import org.springframework.web.context.request.ServletWebRequest;
import org.springframework.web.method.HandlerMethod;
import org.springframework.web.method.support.ModelAndViewContainer;
import org.springframework.web.servlet.mvc.method.annotation.ExceptionHandlerExceptionResolver;
import org.springframework.web.servlet.mvc.method.annotation.ServletInvocableHandlerMethod;
import org.springframework.web.util.DisconnectedClientHelper;

/**
 * Spring's resolver for {@code @ExceptionHandler} methods, except that one which fails on
 * a file or a socket of its own is not taken for a client that has left. From outside,
 * the empty 200 that follows looks like advice that meant to send nothing.
 */
final class GuardedAdviceResolver extends ExceptionHandlerExceptionResolver {

	private final ErrorResponder responder;

	private GuardedAdviceResolver(ErrorResponder responder) {
		this.responder = responder;
	}

	/**
	 * Spring Boot takes one bean of registrations, so ours must yield even to that of an
	 * auto-configuration which comes later and would back off.
	 */
	static void register(ConfigurableListableBeanFactory beans) {
		if (beans instanceof BeanDefinitionRegistry registry && BeanFactoryUtils
			.beanNamesForTypeIncludingAncestors(beans, WebMvcRegistrations.class, true, false).length == 0) {
			registry.registerBeanDefinition("gatehouseMvcRegistrations", new RootBeanDefinition(Registrations.class));
		}
	}

	/**
	 * Spring Boot names the log of resolved exceptions after the resolver's class.
	 */
	@Override
	public void setWarnLogCategory(String name) {
		super.setWarnLogCategory(name.replace(getClass().getName(), ExceptionHandlerExceptionResolver.class.getName()));
	}

	@Override
	protected @Nullable ServletInvocableHandlerMethod getExceptionHandlerMethod(@Nullable HandlerMethod handler,
			Exception failure, ServletWebRequest request) {
		ServletInvocableHandlerMethod method = super.getExceptionHandlerMethod(handler, failure, request);
		// Advice may throw such a failure again, which the LateFailureResolver sees to.
		return (method != null && !DisconnectedClientHelper.isClientDisconnectedException(failure)
				&& this.responder.appliesTo(request.getRequest())) ? new GuardedMethod(method) : method;
	}

	private static final class GuardedMethod extends ServletInvocableHandlerMethod {

		GuardedMethod(HandlerMethod method) {
			super(method);
		}

		@Override
		public void invokeAndHandle(ServletWebRequest request, ModelAndViewContainer container,
				@Nullable Object... arguments) throws Exception {
			try {
				super.invokeAndHandle(request, container, arguments);
			}
			catch (Exception ex) {
				// A write that reached the connection has committed the response.
				HttpServletResponse response = request.getResponse();
				if (!DisconnectedClientHelper.isClientDisconnectedException(ex) || response == null
						|| response.isCommitted()) {
					throw ex;
				}
				// Not as the cause, where Spring would find it.
				IllegalStateException failure = new IllegalStateException("The exception handler failed");
				failure.addSuppressed(ex);
				throw failure;
			}
		}

	}

	record Registrations(ErrorResponder responder) implements WebMvcRegistrations {

		@Override
		public ExceptionHandlerExceptionResolver getExceptionHandlerExceptionResolver() {
			return new GuardedAdviceResolver(this.responder);
		}

	}

}
