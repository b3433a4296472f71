package dev.gatehouse.csrf;

import java.util.ArrayList;
import java.util.List;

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
import dev.gatehouse.internal.problem.Problems;
import dev.gatehouse.internal.route.PerRoute;
import dev.gatehouse.internal.route.Routes;
import dev.gatehouse.internal.settings.Settings;

/**
 * {@link EnableAutoConfiguration Auto-configuration} for the {@code csrf} stage.
 */
@AutoConfiguration(after = GatehouseAutoConfiguration.class)
@ConditionalOnGatehouse
@ConditionalOnStage(Stage.CSRF)
@EnableConfigurationProperties(CsrfProperties.class)
public final class CsrfAutoConfiguration {

	CsrfAutoConfiguration() {
	}

	@Bean
	@ConditionalOnMissingBean
	CsrfFilter gatehouseCsrfFilter(CsrfProperties properties, Routes routes, Problems problems,
			Environment environment) {
		PerRoute<OriginCheck> checks = routes.compile(properties, OriginCheck::of);
		if (checks.values().isEmpty()) {
			refuseIdleSettings(environment);
		}
		return new DefaultCsrfFilter(checks, problems);
	}

	@Bean
	StageRegistration gatehouseCsrfRegistration(CsrfFilter filter) {
		return new StageRegistration(Stage.CSRF, filter);
	}

	/**
	 * Whoever lists trusted origins, or exempts a route, believes that the stage is on.
	 */
	private static void refuseIdleSettings(Environment environment) {
		List<Settings> places = new ArrayList<>(List.of(new Settings(environment, "gatehouse.csrf")));
		new Settings(environment, "gatehouse.routes").children()
			.forEach((route) -> places.add(new Settings(environment, route + ".csrf")));
		for (Settings place : places) {
			for (String key : List.of("trusted-origins", "report-only", "enabled")) {
				if (place.isSet(key)) {
					throw place.invalid(key, "The csrf stage is off by default, so this setting would do nothing.",
							"Set gatehouse.csrf.enabled to true, or to false if the stage is meant to be off.");
				}
			}
		}
	}

}
