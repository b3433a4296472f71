package dev.gatehouse.features;

import java.math.BigDecimal;
import java.time.Clock;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import jakarta.servlet.http.HttpServletRequest;

import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName.Form;

import dev.gatehouse.internal.settings.Settings;

/**
 * The features that the properties declare.
 */
final class ConfiguredFeatures implements Features {

	private final Map<String, Rollout> byName = new TreeMap<>();

	private final Map<String, Rollout> byKey = new HashMap<>();

	private final Supplier<Clock> clock;

	ConfiguredFeatures(boolean enabled, Settings all, Supplier<Clock> clock) {
		this.clock = clock;
		for (ConfigurationPropertyName child : all.children()) {
			String name = child.getLastElement(Form.DASHED);
			Settings settings = all.nested(name);
			// Leaves out "enabled" itself, and the halves of a name that an environment
			// variable has split at an underscore.
			if (Stream.of("enabled", "rollout", "ramp", "cookie").anyMatch(settings::isSet)) {
				this.byName.put(name,
						this.byKey.computeIfAbsent(keyOf(name), (key) -> new Rollout(key, enabled, settings, clock)));
			}
		}
	}

	/**
	 * Boot takes {@code new-search}, {@code newSearch} and {@code NEWSEARCH} for one
	 * name.
	 */
	private static String keyOf(String name) {
		return name.toLowerCase(Locale.ROOT).replace("-", "").replace("_", "");
	}

	@Override
	public Rollout get(String name) {
		Rollout rollout = this.byKey.get(keyOf(name));
		if (rollout == null) {
			throw new IllegalArgumentException(
					"There is no feature \"" + name + "\". Declare it with gatehouse.features." + name + ".enabled"
							+ (isEmpty() ? "." : ", or use one of " + String.join(", ", this.byName.keySet()) + "."));
		}
		return rollout;
	}

	boolean isEmpty() {
		return this.byKey.isEmpty();
	}

	boolean varies() {
		return this.byKey.values().stream().anyMatch(Rollout::varies);
	}

	void fixAudience(HttpServletRequest request) {
		RolloutSubject.fix(request, this.clock.get());
	}

	String summary() {
		return this.byName.entrySet()
			.stream()
			.map((feature) -> feature.getKey() + " "
					+ BigDecimal.valueOf(feature.getValue().percentNow()).stripTrailingZeros().toPlainString() + "%")
			.collect(Collectors.joining(", "));
	}

}
