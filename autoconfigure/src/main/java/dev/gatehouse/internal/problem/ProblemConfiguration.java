package dev.gatehouse.internal.problem;

import jakarta.servlet.DispatcherType;

import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.core.Ordered;

import dev.gatehouse.ProblemWriter;
import dev.gatehouse.internal.response.ResponseGateFilter;
import dev.gatehouse.internal.stage.GatehouseRegistration;

/**
 * Registers the means by which errors are answered.
 */
@Configuration(proxyBeanMethods = false)
@Import({ Problems.class, ProblemDescriber.class, ApplicationJson.class, RefusalResolver.class })
public final class ProblemConfiguration {

	ProblemConfiguration() {
	}

	@Bean
	GatehouseRegistration gatehouseResponseGateRegistration() {
		// Just inside the filter that opens the exchange.
		return new GatehouseRegistration("response", new ResponseGateFilter(), Ordered.HIGHEST_PRECEDENCE + 3,
				DispatcherType.REQUEST, DispatcherType.ASYNC, DispatcherType.ERROR, DispatcherType.FORWARD,
				DispatcherType.INCLUDE);
	}

	@Bean
	@ConditionalOnMissingBean
	ProblemWriter gatehouseProblemWriter(ApplicationJson json) {
		return new JsonProblemWriter(json::convert, (name) -> true);
	}

}
