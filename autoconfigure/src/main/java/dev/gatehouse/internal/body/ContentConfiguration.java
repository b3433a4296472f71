package dev.gatehouse.internal.body;

import jakarta.servlet.DispatcherType;

import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;

import dev.gatehouse.Stage;
import dev.gatehouse.internal.problem.Problems;
import dev.gatehouse.internal.server.ServerBeans;
import dev.gatehouse.internal.stage.GatehouseRegistration;

/**
 * Registers what the body and upload stages share.
 */
@Configuration(proxyBeanMethods = false)
@Import(ServerBeans.Bodies.class)
public final class ContentConfiguration {

	ContentConfiguration() {
	}

	@Bean
	BodyRefusals gatehouseBodyRefusals(Problems problems) {
		return new BodyRefusals(problems);
	}

	/**
	 * After a failed read Tomcat allows no answer but from an error dispatch.
	 */
	@Bean
	GatehouseRegistration gatehouseFailedReadRegistration(BodyRefusals refusals) {
		return new GatehouseRegistration("failed-read", refusals::answerFailedRead, Stage.ERRORS.getOrder() - 1,
				DispatcherType.ERROR);
	}

}
