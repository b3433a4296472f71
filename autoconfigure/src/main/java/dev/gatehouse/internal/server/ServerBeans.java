package dev.gatehouse.internal.server;

import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.ImportRuntimeHints;
import org.springframework.core.env.Environment;
import org.springframework.util.function.SingletonSupplier;

import dev.gatehouse.internal.server.jetty.JettyErrorReports;
import dev.gatehouse.internal.server.jetty.JettyNamedForwards;
import dev.gatehouse.internal.server.jetty.JettyServletView;
import dev.gatehouse.internal.server.tomcat.TomcatConnection;
import dev.gatehouse.internal.server.tomcat.TomcatErrorReports;
import dev.gatehouse.internal.server.tomcat.TomcatExchangeCompleter;
import dev.gatehouse.internal.server.tomcat.TomcatUnreadBodies;
import dev.gatehouse.internal.settings.Settings;

/**
 * What is installed in a server before it starts. A stage imports the part that it needs.
 */
public final class ServerBeans {

	static final String TOMCAT = "org.apache.catalina.connector.RequestFacade";

	static final String JETTY = "org.eclipse.jetty.ee11.servlet.ServletApiRequest";

	private static final String EMBEDDED_TOMCAT = "org.springframework.boot.tomcat.servlet.TomcatServletWebServerFactory";

	private static final String EMBEDDED_JETTY = "org.springframework.boot.jetty.servlet.JettyServletWebServerFactory";

	private ServerBeans() {
	}

	/**
	 * Lets every request be followed to its end.
	 */
	@Configuration(proxyBeanMethods = false)
	public static class Exchanges {

		@Configuration(proxyBeanMethods = false)
		@ConditionalOnClass(name = EMBEDDED_TOMCAT)
		@Import(TomcatExchangeCompleter.class)
		static class OnTomcat {

		}

		@Configuration(proxyBeanMethods = false)
		@ConditionalOnClass(name = EMBEDDED_JETTY)
		@Import(JettyNamedForwards.class)
		static class OnJetty {

		}

	}

	/**
	 * Gives what the server refuses by itself to the {@link ErrorReports} bean.
	 */
	@Configuration(proxyBeanMethods = false)
	public static class Errors {

		@Configuration(proxyBeanMethods = false)
		@ConditionalOnClass(name = EMBEDDED_TOMCAT)
		static class OnTomcat {

			@Bean
			TomcatErrorReports gatehouseTomcatErrorReports(ObjectProvider<ErrorReports> reports) {
				return new TomcatErrorReports(SingletonSupplier.of(reports::getObject));
			}

		}

		@Configuration(proxyBeanMethods = false)
		@ConditionalOnClass(name = EMBEDDED_JETTY)
		@ImportRuntimeHints(JettyServletView.Hints.class)
		static class OnJetty {

			@Bean
			JettyErrorReports gatehouseJettyErrorReports(ObjectProvider<ErrorReports> reports) {
				return new JettyErrorReports(SingletonSupplier.of(reports::getObject));
			}

		}

	}

	/**
	 * Lets a body be refused before it is sent, or while it is.
	 */
	@Configuration(proxyBeanMethods = false)
	@ConditionalOnClass(name = TOMCAT)
	@ImportRuntimeHints(TomcatConnection.Hints.class)
	public static class Bodies {

		@Configuration(proxyBeanMethods = false)
		@ConditionalOnClass(name = EMBEDDED_TOMCAT)
		static class Embedded {

			@Bean
			TomcatUnreadBodies gatehouseTomcatUnreadBodies(Environment environment) {
				return new TomcatUnreadBodies(new Settings(environment, "server.tomcat").isSet("max-swallow-size"));
			}

		}

	}

}
