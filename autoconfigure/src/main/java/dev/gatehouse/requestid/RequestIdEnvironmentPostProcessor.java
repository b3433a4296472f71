package dev.gatehouse.requestid;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.EnvironmentPostProcessor;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.WebApplicationType;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.Environment;

/**
 * Puts the request ID on Spring Boot's default log line, unless the application has its
 * own correlation pattern.
 */
class RequestIdEnvironmentPostProcessor implements EnvironmentPostProcessor {

	@Override
	public void postProcessEnvironment(ConfigurableEnvironment environment, SpringApplication application) {
		if (application.getWebApplicationType() != WebApplicationType.SERVLET || !isOn(environment, "gatehouse.enabled")
				|| !isOn(environment, "gatehouse.request-id.enabled")) {
			return;
		}
		environment.getPropertySources()
			.addLast(new org.springframework.core.env.PropertySource<>("gatehouseRequestId") {

				@Override
				public @Nullable Object getProperty(String name) {
					if (!name.equals("logging.pattern.correlation")) {
						return null;
					}
					// Asked late, since Boot's tracing support may be set up after this.
					boolean tracing = environment.getProperty("logging.expect-correlation-id", boolean.class, false);
					return "%correlationId{" + CurrentRequestId.KEY + "(36)}" + (tracing ? "%correlationId" : "");
				}

			});
	}

	private static boolean isOn(Environment environment, String key) {
		return !"false".equalsIgnoreCase(environment.getProperty(key));
	}

}
