package dev.gatehouse.internal.body;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.eclipse.jetty.ee11.servlet.ServletApiRequest;
import org.eclipse.jetty.ee11.servlet.ServletContextRequest;
import org.eclipse.jetty.http.HttpVersion;
import org.eclipse.jetty.io.AbstractConnection;
import org.eclipse.jetty.io.EndPoint;
import org.eclipse.jetty.server.ConnectionMetaData;
import org.eclipse.jetty.server.FormFields;
import org.eclipse.jetty.server.HttpStream;
import org.eclipse.jetty.util.BufferUtil;
import org.eclipse.jetty.util.Fields;

import org.springframework.http.HttpHeaders;
import org.springframework.web.util.WebUtils;

/**
 * Jetty parses a form even after its stream has been taken, and closes a connection as
 * soon as a response has left a body unread.
 */
final class JettyInput implements ServerInput {

	private static final long MAX_NANOS = TimeUnit.MINUTES.toNanos(2);

	@Override
	public void keepFromParsing(HttpServletRequest request) {
		ServletApiRequest own = WebUtils.getNativeRequest(request, ServletApiRequest.class);
		if (own != null) {
			// Jetty looks once, and keeps what it finds for every later dispatch.
			FormFields.setFields(own.getRequest(), Fields.EMPTY);
			own.removeAttribute(ServletContextRequest.MULTIPART_CONFIG_ELEMENT);
			own.getParameters();
		}
	}

	@Override
	public void linger(HttpServletRequest request, HttpServletResponse response) {
		ServletApiRequest own = WebUtils.getNativeRequest(request, ServletApiRequest.class);
		if (own == null || !WireSource.mayHaveBody(own, own.getContentLengthLong())) {
			return;
		}
		ConnectionMetaData connection = own.getRequest().getConnectionMetaData();
		// Later versions end a stream without harm to the response.
		if (connection.getHttpVersion().getVersion() <= HttpVersion.HTTP_1_1.getVersion()) {
			response.setHeader(HttpHeaders.CONNECTION, "close");
			org.eclipse.jetty.server.Request.unWrap(own.getRequest())
				.setAttribute(HttpStream.UPGRADE_CONNECTION_ATTRIBUTE, new Discarder(
						connection.getConnection().getEndPoint(), connection.getConnector().getExecutor()));
			own.getRequest().addHttpStreamWrapper((stream) -> new HttpStream.Wrapper(stream) {

				@Override
				public void failed(Throwable failure) {
					// The unread rest is all that Jetty holds against the exchange.
					if (String.valueOf(failure.getMessage()).startsWith("Unconsumed")) {
						super.succeeded();
					}
					else {
						super.failed(failure);
					}
				}

			});
		}
	}

	/**
	 * Takes the connection over once the response is sent, and holds no thread.
	 */
	private static final class Discarder extends AbstractConnection
			implements org.eclipse.jetty.io.Connection.UpgradeTo {

		private final long startNanos = System.nanoTime();

		private long discarded;

		Discarder(EndPoint endPoint, Executor executor) {
			super(endPoint, executor);
		}

		@Override
		public void onUpgradeTo(ByteBuffer unread) {
			this.discarded += unread.remaining();
		}

		@Override
		public void onOpen() {
			super.onOpen();
			getEndPoint().shutdownOutput();
			fillInterested();
		}

		@Override
		public void onFillable() {
			ByteBuffer buffer = BufferUtil.allocate(32 * 1024);
			try {
				int count = getEndPoint().fill(buffer);
				while (count > 0 && this.discarded < RefusalConfiguration.DISCARD_LIMIT) {
					this.discarded += count;
					BufferUtil.clear(buffer);
					count = getEndPoint().fill(buffer);
				}
				if (count == 0 && System.nanoTime() - this.startNanos < MAX_NANOS) {
					fillInterested();
				}
				else {
					close();
				}
			}
			catch (IOException ex) {
				getEndPoint().close(ex);
			}
		}

	}

}
