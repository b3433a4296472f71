package dev.gatehouse.internal.body;

import jakarta.servlet.DispatcherType;

import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;

import dev.gatehouse.Stage;
import dev.gatehouse.internal.OwnRegistration;
import dev.gatehouse.internal.problem.Problems;

/**
 * Registers what it takes for a client to read the refusal of its body.
 */
@Configuration(proxyBeanMethods = false)
public final class RefusalConfiguration {

	/**
	 * The most bytes of an unread body that are discarded before the connection closes.
	 */
	static final int DISCARD_LIMIT = 64 * 1024 * 1024;

	RefusalConfiguration() {
	}

	@Bean
	Refusals gatehouseBodyRefusals(Problems problems, ObjectProvider<ServerInput> server) {
		return new Refusals(problems, server.getIfAvailable(() -> ServerInput.GENERIC));
	}

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnClass(name = "org.eclipse.jetty.ee11.servlet.ServletApiRequest")
	static class JettyConfiguration {

		@Bean
		ServerInput gatehouseJettyInput() {
			return new JettyInput();
		}

	}

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnClass(name = "org.springframework.boot.tomcat.servlet.TomcatServletWebServerFactory")
	static class TomcatConfiguration {

		/**
		 * After a failed read Tomcat allows no answer but from an error dispatch.
		 */
		@Bean
		OwnRegistration gatehouseFailedReadRegistration(Refusals refusals) {
			return new OwnRegistration("failed-read", refusals::answerFailedRead, Stage.ERRORS.getOrder() - 1,
					DispatcherType.ERROR);
		}

		@Bean
		TomcatUnreadBodies gatehouseTomcatUnreadBodies(Environment environment) {
			return new TomcatUnreadBodies(environment);
		}

	}

}
