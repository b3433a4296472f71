package dev.gatehouse.internal.settings;

import java.util.ArrayList;
import java.util.List;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.context.annotation.ImportCandidates;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.util.ClassUtils;
import org.springframework.util.StringUtils;

/**
 * A {@link ConfigurationProperties} record for one section under {@code gatehouse}. Each
 * is listed in {@code META-INF/spring/dev.gatehouse.internal.settings.Section.imports},
 * so that its keys are known even while its stage is off.
 */
public interface Section {

	default boolean enabled() {
		return true;
	}

	static List<Class<?>> all(@Nullable ClassLoader classLoader) {
		List<Class<?>> sections = new ArrayList<>();
		for (String name : ImportCandidates.load(Section.class, classLoader)) {
			if (ClassUtils.isPresent(name, classLoader)) {
				sections.add(ClassUtils.resolveClassName(name, classLoader));
			}
		}
		return sections;
	}

	/**
	 * The last element of a section's prefix, which is also its key under a route.
	 */
	static String keyOf(Class<?> type) {
		return StringUtils.unqualify(prefixOf(type));
	}

	static String prefixOf(Class<?> type) {
		ConfigurationProperties annotation = type.getAnnotation(ConfigurationProperties.class);
		return annotation.value().isEmpty() ? annotation.prefix() : annotation.value();
	}

}
