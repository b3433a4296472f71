package dev.gatehouse.cors;

import java.util.List;
import java.util.stream.Stream;

import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.http.HttpHeaders;

import dev.gatehouse.Stage;
import dev.gatehouse.internal.ConditionalOnGatehouse;
import dev.gatehouse.internal.ConditionalOnStage;
import dev.gatehouse.internal.ExposedHeaders;
import dev.gatehouse.internal.GatehouseAutoConfiguration;
import dev.gatehouse.internal.StageRegistration;
import dev.gatehouse.internal.problem.Problems;
import dev.gatehouse.internal.route.Routes;

/**
 * {@link EnableAutoConfiguration Auto-configuration} for the {@code cors} stage.
 */
@AutoConfiguration(after = GatehouseAutoConfiguration.class)
@ConditionalOnGatehouse
@ConditionalOnStage(Stage.CORS)
@EnableConfigurationProperties(CorsProperties.class)
public final class CorsAutoConfiguration {

	CorsAutoConfiguration() {
	}

	@Bean
	@ConditionalOnMissingBean
	CrossOriginFilter gatehouseCorsFilter(CorsProperties properties, Routes routes, Problems problems,
			ObjectProvider<OriginPolicy> originPolicy, ObjectProvider<ExposedHeaders> exposedHeaders) {
		OriginPolicy policy = originPolicy.getIfAvailable();
		List<String> exposed = Stream
			.concat(exposedHeaders.stream().flatMap((headers) -> headers.names().stream()),
					Stream.of(HttpHeaders.RETRY_AFTER))
			.toList();
		return new DefaultCrossOriginFilter(routes.compile(properties, (routeProperties, settings) -> {
			CorsRules rules = new CorsRules(CorsConfigurations.from(routeProperties, settings, exposed));
			return (policy != null || !rules.origins().isEmpty()) ? rules : null;
		}), policy, problems);
	}

	@Bean
	StageRegistration gatehouseCorsRegistration(CrossOriginFilter filter) {
		return new StageRegistration(Stage.CORS, filter);
	}

}
