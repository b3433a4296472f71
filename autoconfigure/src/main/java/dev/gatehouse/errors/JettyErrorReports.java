package dev.gatehouse.errors;

import java.io.IOException;
import java.util.function.Supplier;

import jakarta.servlet.ServletException;
import org.eclipse.jetty.ee11.servlet.ErrorPageErrorHandler;
import org.eclipse.jetty.ee11.servlet.ServletContextRequest;
import org.eclipse.jetty.ee11.webapp.AbstractConfiguration;
import org.eclipse.jetty.ee11.webapp.WebAppContext;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.server.handler.ErrorHandler;
import org.eclipse.jetty.util.Callback;

import org.springframework.boot.jetty.servlet.JettyServletWebServerFactory;
import org.springframework.boot.web.server.WebServerFactoryCustomizer;

import dev.gatehouse.internal.problem.StatusCodes;

/**
 * Answers what Jetty refuses without an error dispatch.
 */
final class JettyErrorReports implements WebServerFactoryCustomizer<JettyServletWebServerFactory> {

	private final Supplier<OuterStages> stages;

	JettyErrorReports(Supplier<OuterStages> stages) {
		this.stages = stages;
	}

	@Override
	public void customize(JettyServletWebServerFactory factory) {
		factory.addServerCustomizers((server) -> {
			if (server.getErrorHandler() == null) {
				server.setErrorHandler(new ProblemHandler(this.stages));
			}
		});
		factory.addConfigurations(new AbstractConfiguration(new AbstractConfiguration.Builder()) {

			@Override
			public void configure(WebAppContext context) {
				if (context.getErrorHandler() instanceof ErrorPageErrorHandler pages
						&& pages.getErrorPages().isEmpty()) {
					context
						.setErrorHandler((request, response, callback) -> answerInContext(request, response, callback)
								|| pages.handle(request, response, callback));
				}
			}

		});
	}

	/**
	 * Stand in for Boot's error page in an application that has left it out.
	 */
	private boolean answerInContext(Request request, Response response, Callback callback)
			throws IOException, ServletException {
		ServletContextRequest servlet = Request.as(request, ServletContextRequest.class);
		if (servlet == null || !StatusCodes.isError(response.getStatus())
				|| !this.stages.get().appliesTo(servlet.getServletApiRequest())) {
			return false;
		}
		this.stages.get()
			.answer(servlet.getServletApiRequest(), servlet.getHttpServletResponse(), response.getStatus(),
					(String) request.getAttribute(ErrorHandler.ERROR_MESSAGE),
					(Throwable) request.getAttribute(ErrorHandler.ERROR_EXCEPTION));
		callback.succeeded();
		return true;
	}

	private static final class ProblemHandler extends ErrorHandler {

		private final Supplier<OuterStages> stages;

		ProblemHandler(Supplier<OuterStages> stages) {
			this.stages = stages;
		}

		@Override
		public boolean handle(Request request, Response response, Callback callback) throws Exception {
			JettyServletView view = new JettyServletView(request, response);
			if (!StatusCodes.isError(response.getStatus()) || !this.stages.get().appliesTo(view.request())) {
				return super.handle(request, response, callback);
			}
			try {
				this.stages.get()
					.answer(view.request(), view.response(), response.getStatus(),
							(String) request.getAttribute(ERROR_MESSAGE),
							(Throwable) request.getAttribute(ERROR_EXCEPTION));
			}
			catch (ServletException | RuntimeException ex) {
				FailureLog.report(view.request(), ex, "while the server's refusal was being described");
			}
			response.write(true, view.body(), callback);
			return true;
		}

	}

}
