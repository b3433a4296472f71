package dev.gatehouse.accesslog;

import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.core.env.Environment;

import dev.gatehouse.Stage;
import dev.gatehouse.internal.ConditionalOnGatehouse;
import dev.gatehouse.internal.ConditionalOnStage;
import dev.gatehouse.internal.GatehouseAutoConfiguration;
import dev.gatehouse.internal.StageRegistration;
import dev.gatehouse.internal.route.HealthProbes;
import dev.gatehouse.internal.route.Routes;

/**
 * {@link EnableAutoConfiguration Auto-configuration} for the {@code access-log} stage.
 */
@AutoConfiguration(after = GatehouseAutoConfiguration.class)
@ConditionalOnGatehouse
@ConditionalOnStage(Stage.ACCESS_LOG)
@EnableConfigurationProperties(AccessLogProperties.class)
public final class AccessLogAutoConfiguration {

	AccessLogAutoConfiguration() {
	}

	@Bean
	@ConditionalOnMissingBean
	AccessLogFilter gatehouseAccessLogFilter(AccessLogProperties properties, Routes routes, HealthProbes probes,
			Environment environment) {
		String apiKeyHeader = environment.getProperty("gatehouse.auth.api-key-header", "");
		return new DefaultAccessLogFilter(
				routes.compile(properties,
						(routeProperties, settings) -> AccessLogRules.compile(routeProperties, settings, apiKeyHeader)),
				probes, properties);
	}

	@Bean
	StageRegistration gatehouseAccessLogRegistration(AccessLogFilter filter) {
		return new StageRegistration(Stage.ACCESS_LOG, filter);
	}

}
