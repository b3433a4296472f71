package dev.gatehouse.diagnostics;

import java.util.ArrayList;
import java.util.List;

import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.context.annotation.Condition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.core.env.Environment;
import org.springframework.core.type.AnnotatedTypeMetadata;
import org.springframework.util.ClassUtils;

import dev.gatehouse.internal.settings.Settings;

/**
 * Matches when there is something to measure: refusals for Micrometer, or time.
 */
class OnMeasuringCondition implements Condition {

	@Override
	public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
		return ClassUtils.isPresent("io.micrometer.core.instrument.binder.MeterBinder", context.getClassLoader())
				|| isOnAnywhere(context.getEnvironment(), "stage-timers", "server-timing", "response-time");
	}

	private static boolean isOnAnywhere(Environment environment, String... keys) {
		List<ConfigurationPropertyName> scopes = new ArrayList<>(
				new Settings(environment, "gatehouse.routes").children());
		scopes.add(ConfigurationPropertyName.of("gatehouse"));
		Binder binder = Binder.get(environment);
		for (ConfigurationPropertyName scope : scopes) {
			for (String key : keys) {
				if (binder.bind(scope.append("diagnostics." + key), Bindable.of(Boolean.class))
					.orElseGet(() -> false)) {
					return true;
				}
			}
		}
		return false;
	}

	/**
	 * Matches when each step's time is measured.
	 */
	static class OfSteps implements Condition {

		@Override
		public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
			return isOnAnywhere(context.getEnvironment(), "stage-timers", "server-timing");
		}

	}

}
