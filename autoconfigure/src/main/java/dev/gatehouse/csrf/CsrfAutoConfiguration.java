package dev.gatehouse.csrf;

import java.util.ArrayList;
import java.util.List;

import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.condition.AnyNestedCondition;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Import;
import org.springframework.core.env.Environment;

import dev.gatehouse.Stage;
import dev.gatehouse.internal.problem.Problems;
import dev.gatehouse.internal.route.PerRoute;
import dev.gatehouse.internal.route.Routes;
import dev.gatehouse.internal.settings.Settings;
import dev.gatehouse.internal.stage.ConditionalOnGatehouse;
import dev.gatehouse.internal.stage.ConditionalOnStage;
import dev.gatehouse.internal.stage.GatehouseAutoConfiguration;
import dev.gatehouse.internal.stage.HiddenMethodConfiguration;
import dev.gatehouse.internal.stage.StageRegistration;

/**
 * {@link EnableAutoConfiguration Auto-configuration} for the {@code csrf} stage.
 */
@AutoConfiguration(after = GatehouseAutoConfiguration.class)
@ConditionalOnGatehouse
@Conditional(CsrfAutoConfiguration.OnStageOrTokenCookie.class)
@EnableConfigurationProperties(CsrfProperties.class)
@Import(HiddenMethodConfiguration.class)
public final class CsrfAutoConfiguration {

	private static final String TOKEN_COOKIE = "gatehouse.auth.jwt.cookie";

	CsrfAutoConfiguration() {
	}

	@Bean
	@ConditionalOnMissingBean
	CsrfFilter gatehouseCsrfFilter(CsrfProperties properties, Routes routes, Problems problems,
			Environment environment) {
		String cookie = Binder.get(environment).bind(TOKEN_COOKIE, String.class).orElseGet(() -> "").strip();
		PerRoute<OriginCheck> checks = routes.compileEvenIfOff(properties,
				(merged, settings) -> OriginCheck.of(merged, settings, cookie.isEmpty() ? null : cookie));
		// An empty cookie name may be all that brought us here.
		if (checks.values().isEmpty() && !new Settings(environment, "gatehouse.csrf").isSet("enabled")) {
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

	/**
	 * A browser sends a token in a cookie by itself, so such requests are always checked.
	 */
	static final class OnStageOrTokenCookie extends AnyNestedCondition {

		OnStageOrTokenCookie() {
			super(ConfigurationPhase.PARSE_CONFIGURATION);
		}

		@ConditionalOnStage(Stage.CSRF)
		static final class OnStage {

		}

		@ConditionalOnProperty(TOKEN_COOKIE)
		static final class OnTokenCookie {

		}

	}

}
