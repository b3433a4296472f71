package dev.gatehouse.internal.server.tomcat;

import java.io.IOException;

import jakarta.servlet.ServletException;
import org.apache.catalina.AccessLog;
import org.apache.catalina.connector.Request;
import org.apache.catalina.connector.Response;
import org.apache.catalina.valves.ValveBase;

import org.springframework.boot.tomcat.servlet.TomcatServletWebServerFactory;
import org.springframework.boot.web.server.WebServerFactoryCustomizer;

/**
 * Completes exchanges on Tomcat, which calls an {@link AccessLog} after error pages,
 * async work and the last flush.
 */
public final class TomcatExchangeCompleter implements WebServerFactoryCustomizer<TomcatServletWebServerFactory> {

	@Override
	public void customize(TomcatServletWebServerFactory factory) {
		factory.addEngineValves(new CompletionValve());
	}

	private static final class CompletionValve extends ValveBase implements AccessLog {

		CompletionValve() {
			super(true);
		}

		@Override
		public void invoke(Request request, Response response) throws IOException, ServletException {
			if (request.getAttribute(TomcatExchange.ATTRIBUTE) == null) {
				request.setAttribute(TomcatExchange.ATTRIBUTE, new TomcatExchange(response));
			}
			getNext().invoke(request, response);
		}

		@Override
		public void log(Request request, Response response, long time) {
			if (request.getAttribute(TomcatExchange.ATTRIBUTE) instanceof TomcatExchange exchange) {
				exchange.complete();
			}
		}

		@Override
		public void setRequestAttributesEnabled(boolean enabled) {
		}

		@Override
		public boolean getRequestAttributesEnabled() {
			return false;
		}

	}

}
