package dev.gatehouse.internal.exchange;

import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletRequestWrapper;
import org.eclipse.jetty.ee11.servlet.ServletApiRequest;
import org.eclipse.jetty.ee11.servlet.ServletContextRequest;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.jspecify.annotations.Nullable;

/**
 * Completes exchanges on Jetty, from its completion listener.
 */
final class JettyExchanges implements ServerExchange.Locator {

	@Override
	public @Nullable ServerExchange locate(ServletRequest request) {
		while (request instanceof ServletRequestWrapper wrapper) {
			request = wrapper.getRequest();
		}
		return (request instanceof ServletApiRequest)
				? new JettyExchange(ServletContextRequest.getServletContextRequest(request)) : null;
	}

	private static final class JettyExchange implements ServerExchange {

		private final ServletContextRequest request;

		private volatile boolean complete;

		JettyExchange(ServletContextRequest request) {
			this.request = request;
		}

		@Override
		public void watch(Exchange exchange) {
			Response response = Response.getOriginalResponse(this.request.getServletContextResponse());
			Request.addCompletionListener(this.request, (failure) -> {
				this.complete = true;
				int status = response.getStatus();
				exchange.complete((status != 0) ? status : 200, Response.getContentBytesWritten(response),
						failure != null && !isUnreadBody(failure));
			});
		}

		/**
		 * Jetty also fails an exchange whose response was whole but whose request was not
		 * read.
		 */
		private static boolean isUnreadBody(Throwable failure) {
			return failure.getMessage() != null && failure.getMessage().startsWith("Unconsumed");
		}

		@Override
		public boolean abort(Throwable cause) {
			// After completion Jetty reuses the channel for someone else.
			if (!this.complete) {
				this.request.getServletChannel().abort(new org.eclipse.jetty.io.EofException(cause));
			}
			return true;
		}

	}

}
