package dev.gatehouse.requestid;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.EnvironmentPostProcessor;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.WebApplicationType;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.Environment;
import org.springframework.core.env.PropertySource;
import org.springframework.util.ClassUtils;

/**
 * Puts the request ID on Spring Boot's default log line, unless the application has its
 * own correlation pattern.
 */
class RequestIdEnvironmentPostProcessor implements EnvironmentPostProcessor {

	private static final String PATTERN = "logging.pattern.correlation";

	/** The source by which Boot's tracing support puts the trace on the line. */
	private static final String TRACING_SOURCE = "logCorrelation";

	@Override
	public void postProcessEnvironment(ConfigurableEnvironment environment, SpringApplication application) {
		if (application.getWebApplicationType() != WebApplicationType.SERVLET || !isOn(environment, "gatehouse.enabled")
				|| !isOn(environment, "gatehouse.request-id.enabled")) {
			return;
		}
		// Both print nothing outside a request.
		String requestId = ClassUtils.isPresent("ch.qos.logback.classic.LoggerContext", application.getClassLoader())
				? "%replace([%X{requestId}] ){'^...$',''}" : "%notEmpty{[%X{requestId}] }";
		// A source that cannot list its names makes Boot try every key of every
		// properties class.
		PropertySource<?> source = new EnumerablePropertySource<>("gatehouseRequestId") {

			@Override
			public String[] getPropertyNames() {
				return new String[] { PATTERN };
			}

			@Override
			public @Nullable Object getProperty(String name) {
				return name.equals(PATTERN) ? requestId + tracePattern(environment) : null;
			}

		};
		if (environment.getPropertySources().contains(TRACING_SOURCE)) {
			environment.getPropertySources().addBefore(TRACING_SOURCE, source);
		}
		else {
			environment.getPropertySources().addLast(source);
		}
	}

	private static Object tracePattern(ConfigurableEnvironment environment) {
		PropertySource<?> tracing = environment.getPropertySources().get(TRACING_SOURCE);
		Object pattern = (tracing != null) ? tracing.getProperty(PATTERN) : null;
		if (pattern != null) {
			return pattern;
		}
		return environment.getProperty("logging.expect-correlation-id", boolean.class, false) ? "%correlationId" : "";
	}

	private static boolean isOn(Environment environment, String key) {
		return !"false".equalsIgnoreCase(environment.getProperty(key));
	}

}
