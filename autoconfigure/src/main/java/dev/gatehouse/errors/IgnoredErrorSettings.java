package dev.gatehouse.errors;

import java.util.List;
import java.util.Map;

import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.webmvc.error.DefaultErrorAttributes;
import org.springframework.boot.webmvc.error.ErrorAttributes;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.util.ClassUtils;

import dev.gatehouse.internal.advice.SettingsAdvisor;

/**
 * Warns of what shapes Spring Boot's error responses, and so does nothing for problems.
 */
final class IgnoredErrorSettings implements SmartInitializingSingleton {

	/**
	 * Spring Boot's settings, with the values that show nothing more than a problem does.
	 */
	private static final Map<String, String> HARMLESS = Map.of("spring.web.error.include-message", "never",
			"spring.web.error.include-stacktrace", "never", "spring.web.error.include-binding-errors", "never",
			"spring.web.error.include-exception", "false", "spring.web.error.include-path", "always");

	private static final Map<String, Boolean> BACK_TO_BOOT = Map.of("gatehouse.errors.enabled", false);

	private final ConfigurableApplicationContext context;

	private final SettingsAdvisor advice;

	IgnoredErrorSettings(ConfigurableApplicationContext context, SettingsAdvisor advice) {
		this.context = context;
		this.advice = advice;
	}

	@Override
	public void afterSingletonsInstantiated() {
		if (this.advice.isReportOnly() || this.context.getBean(ErrorResponder.class).policies().getGlobal() == null
				|| ApplicationErrorPages.hasOwnController(this.context)) {
			return;
		}
		this.context.getBeanProvider(ErrorAttributes.class)
			.stream()
			.map(ClassUtils::getUserClass)
			.filter((type) -> type != DefaultErrorAttributes.class)
			.forEach((type) -> this.advice.warnOnce("errors.attributes", "The ErrorAttributes bean " + type.getName()
					+ " has no effect on problems, only on error pages. Add its members in a ProblemCustomizer bean, or keep Spring Boot's error responses:",
					BACK_TO_BOOT));
		List<String> keys = keys();
		if (!keys.isEmpty()) {
			this.advice.warnOnce("errors.settings", "Problems are not affected by " + String.join(", ", keys)
					+ ". Use gatehouse.errors.include-details in development and gatehouse.errors.mappings for single exceptions, or keep Spring Boot's error responses:",
					BACK_TO_BOOT);
		}
	}

	private List<String> keys() {
		// The developer tools set three of them unasked.
		Binder binder = new Binder(ConfigurationPropertySources.from(this.context.getEnvironment()
			.getPropertySources()
			.stream()
			.filter((source) -> !source.getName().equals("devtools"))
			.toList()));
		return HARMLESS.entrySet()
			.stream()
			.filter((harmless) -> !harmless.getValue()
				.equalsIgnoreCase(binder.bind(harmless.getKey(), String.class).orElse(harmless.getValue())))
			.map(Map.Entry::getKey)

			.sorted()
			.toList();
	}

}
