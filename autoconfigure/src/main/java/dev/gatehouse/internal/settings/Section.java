package dev.gatehouse.internal.settings;

import org.springframework.boot.context.properties.ConfigurationProperties;

/**
 * A {@link ConfigurationProperties} record for one section under {@code gatehouse}. Each
 * is listed in {@code META-INF/spring/dev.gatehouse.internal.settings.Section.imports},
 * so that its keys are known even while its stage is off.
 */
public interface Section {

	default boolean enabled() {
		return true;
	}

	static String prefixOf(Class<?> type) {
		ConfigurationProperties annotation = type.getAnnotation(ConfigurationProperties.class);
		return annotation.value().isEmpty() ? annotation.prefix() : annotation.value();
	}

}
