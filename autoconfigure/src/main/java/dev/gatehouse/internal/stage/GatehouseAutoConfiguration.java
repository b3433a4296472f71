package dev.gatehouse.internal.stage;

import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.annotation.Import;

import dev.gatehouse.internal.advice.CacheProviderCheck;
import dev.gatehouse.internal.advice.SettingsAdvisor;
import dev.gatehouse.internal.exchange.ExchangeConfiguration;
import dev.gatehouse.internal.problem.ProblemConfiguration;
import dev.gatehouse.internal.route.RouteConfiguration;

/**
 * {@link EnableAutoConfiguration Auto-configuration} for what all stages share.
 */
@AutoConfiguration
@ConditionalOnGatehouse
@Import({ ExchangeConfiguration.class, RouteConfiguration.class, ProblemConfiguration.class, SettingsAdvisor.class,
		CacheProviderCheck.class })
public final class GatehouseAutoConfiguration {

	GatehouseAutoConfiguration() {
	}

}
