package dev.gatehouse.internal.exchange;

import java.nio.ByteBuffer;

import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletRequestWrapper;
import org.eclipse.jetty.ee11.servlet.ServletApiRequest;
import org.eclipse.jetty.ee11.servlet.ServletContextRequest;
import org.eclipse.jetty.http.MetaData;
import org.eclipse.jetty.io.EofException;
import org.eclipse.jetty.server.HttpStream;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;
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

		/**
		 * Jetty tells only the writing thread of a failed write. An emitter whose client
		 * has left would stay open until its timeout, or for good.
		 */
		@Override
		public void wentAsync() {
			this.request.addHttpStreamWrapper((stream) -> new HttpStream.Wrapper(stream) {

				@Override
				public void send(MetaData.Request head, MetaData.Response response, boolean last, ByteBuffer content,
						Callback callback) {
					super.send(head, response, last, content, new Callback.Nested(callback) {

						@Override
						public void failed(Throwable failure) {
							super.failed(failure);
							failAsync(failure);
						}

					});
				}

			});
		}

		private void failAsync(Throwable failure) {
			if (!this.complete) {
				this.request.getContext().execute(() -> {
					if (!this.complete) {
						this.request.getServletChannel().getServletRequestState().asyncError(new EofException(failure));
					}
				});
			}
		}

		@Override
		public boolean abort(Throwable cause) {
			// After completion Jetty reuses the channel for someone else.
			if (!this.complete) {
				this.request.getServletChannel().abort(new EofException(cause));
			}
			return true;
		}

	}

}
