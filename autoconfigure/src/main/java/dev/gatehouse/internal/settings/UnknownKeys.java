package dev.gatehouse.internal.settings;

import java.util.Collections;
import java.util.Comparator;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName.Form;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.core.env.Environment;
import org.springframework.core.env.PropertySource;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import org.springframework.util.function.SingletonSupplier;

/**
 * Stops start-up at a key under {@code gatehouse} that nothing reads, since a misspelt
 * limit is no limit.
 */
public final class UnknownKeys {

	private static final ConfigurationPropertyName ROOT = ConfigurationPropertyName.of("gatehouse");

	private static final Pattern SENSITIVE = Pattern.compile("auth|jwt|secre|passw|token|api.?key|sha256");

	/** Nobody knows what an unknown key holds, so only these values are shown. */
	private static final Pattern HARMLESS = Pattern
		.compile("(?i)|true|false|-?\\d{1,5}(\\.\\d+)?([kmg]?b|ms|[smhd])?|[a-z]+://[\\w.-]+(:\\d+)?/?");

	private UnknownKeys() {
	}

	/**
	 * Check every key but those of environment variables and system properties, where
	 * platforms put names of their own.
	 * @param environment the environment to check
	 * @param classLoader where the sections are found
	 * @param route the record with a route's own keys
	 */
	public static void check(Environment environment, @Nullable ClassLoader classLoader,
			Class<? extends Record> route) {
		Supplier<KeyShape> root = SingletonSupplier.of(() -> KeyShape.root(Section.all(classLoader), route));
		for (ConfigurationPropertySource source : ConfigurationPropertySources.get(environment)) {
			if (!isInjected(source)) {
				Settings.descendants(source, ROOT).forEach((name) -> check(source, name, root.get()));
			}
		}
	}

	private static boolean isInjected(ConfigurationPropertySource source) {
		return source.getUnderlyingSource() instanceof PropertySource<?> underlying
				&& (underlying instanceof SystemEnvironmentPropertySource
						|| StandardEnvironment.SYSTEM_PROPERTIES_PROPERTY_SOURCE_NAME.equals(underlying.getName()));
	}

	private static void check(ConfigurationPropertySource source, ConfigurationPropertyName name, KeyShape root) {
		KeyShape shape = root;
		for (int i = 1; i < name.getNumberOfElements(); i++) {
			String element = name.getElement(i, Form.UNIFORM);
			KeyShape next = shape.child(element, name.isNumericIndex(i));
			if (next == null) {
				throw report(source, name, "Gatehouse has no such property.", suggest(name.chop(i), element, shape));
			}
			if (next == KeyShape.GLOBAL) {
				throw report(source, name, "This setting holds for the whole application; a route cannot change it.",
						"Move it to " + ROOT.append(name.subName(3)) + ".");
			}
			shape = next;
		}
		ConfigurationProperty property = source.getConfigurationProperty(name);
		// YAML gives an empty value for a heading with nothing under it.
		if (!shape.takesValue() && property != null && !property.getValue().toString().isEmpty()) {
			throw report(source, name, "This is a group of properties and takes no value.",
					shape.keys().isEmpty() ? "Add a name and its properties under it."
							: "Set one of these under it: " + String.join(", ", shape.keys()) + ".");
		}
	}

	private static String suggest(ConfigurationPropertyName parent, String element, KeyShape shape) {
		if (shape.keys().isEmpty()) {
			return "Check the indentation: " + parent + " has no properties under it.";
		}
		String nearest = Collections.min(shape.keys(), Comparator.comparingInt((key) -> distance(key, element)));
		return (distance(nearest, element) <= Math.max(2, element.length() / 3))
				? "Did you mean " + parent + "." + nearest + "?"
				: "Remove it, or use one of these under " + parent + ": " + String.join(", ", shape.keys()) + ".";
	}

	private static int distance(String key, String element) {
		String known = key.replace("-", "");
		int[] row = IntStream.rangeClosed(0, element.length()).toArray();
		for (int i = 1; i <= known.length(); i++) {
			int diagonal = row[0]++;
			for (int j = 1; j < row.length; j++) {
				int replace = diagonal + ((known.charAt(i - 1) == element.charAt(j - 1)) ? 0 : 1);
				diagonal = row[j];
				row[j] = Math.min(replace, Math.min(row[j], row[j - 1]) + 1);
			}
		}
		return row[element.length()];
	}

	private static InvalidSettingException report(ConfigurationPropertySource source, ConfigurationPropertyName name,
			String reason, String remedy) {
		ConfigurationProperty property = source.getConfigurationProperty(name);
		String key = name.toString();
		if (property == null) {
			return new InvalidSettingException(key, null, null, reason, remedy);
		}
		boolean shown = !SENSITIVE.matcher(key).find() && HARMLESS.matcher(property.getValue().toString()).matches();
		Object value = shown ? property.getValue() : Settings.HIDDEN;
		return new InvalidSettingException(key, value, property.getOrigin(), reason, remedy);
	}

}
