package dev.gatehouse.internal.settings;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.core.env.Environment;
import org.springframework.util.function.SingletonSupplier;

import dev.gatehouse.internal.stage.StageInfo;

/**
 * Warns of each key that is there without a value, which is seldom what was meant, and of
 * each that another spelling of it hides.
 */
public final class IneffectiveKeys implements StageInfo {

	private static final ConfigurationPropertyName ROOT = ConfigurationPropertyName.of("gatehouse");

	private final Environment environment;

	private final Supplier<KeyShape> root;

	public IneffectiveKeys(Environment environment, @Nullable ClassLoader classLoader, Class<? extends Record> route) {
		this.environment = environment;
		this.root = SingletonSupplier.of(() -> KeyShape.root(Section.all(classLoader), route));
	}

	@Override
	public List<String> warnings() {
		List<String> warnings = new ArrayList<>();
		Set<ConfigurationPropertyName> seen = new HashSet<>();
		for (ConfigurationPropertySource source : ConfigurationPropertySources.get(this.environment)) {
			Set<ConfigurationPropertyName> seenHere = new HashSet<>();
			for (ConfigurationPropertyName name : Settings.descendants(source, ROOT).toList()) {
				ConfigurationProperty property = source.getConfigurationProperty(name);
				if (property != null && !seenHere.add(name)) {
					warnings.add(name + " is set twice (" + property.getOrigin() + "), and only one value counts. "
							+ "Names that differ only in case, dashes or underscores are the same.");
				}
				// The first source with a key is the one that counts.
				if (property != null && seen.add(name) && isEmpty(property)) {
					warnings.add(name + " has an empty value (" + property.getOrigin()
							+ "), so a built-in default or nothing at all takes its place. Give it a value, or remove it.");
				}
			}
		}
		return warnings;
	}

	private boolean isEmpty(ConfigurationProperty property) {
		String written = property.getValue().toString();
		if (!this.environment.resolvePlaceholders(written).isBlank()) {
			return false;
		}
		KeyShape shape = this.root.get().find(property.getName());
		// YAML's [] arrives as an empty text. Only a placeholder shows that it is not
		// meant.
		return shape != null && shape.takesValue() && (!shape.mayBeEmpty() || !written.isBlank());
	}

}
