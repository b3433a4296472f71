package dev.gatehouse.ratelimit;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

import org.jspecify.annotations.Nullable;

import org.springframework.beans.factory.BeanFactory;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;

import dev.gatehouse.internal.net.AddressRanges;
import dev.gatehouse.internal.route.SelectorIndex;
import dev.gatehouse.internal.route.Selectors;
import dev.gatehouse.internal.settings.Settings;
import dev.gatehouse.ratelimit.RateLimitProperties.Refill;
import dev.gatehouse.ratelimit.RateLimitProperties.Rule;

/**
 * Checks policies and compiles them.
 */
final class PolicyCompiler {

	private static final Pattern NAME = Pattern.compile("[\\w.-]{1,64}");

	private static final Duration LONGEST_WINDOW = Duration.ofDays(366);

	private final RateLimitProperties global;

	private final Settings settings;

	private final Selectors selectors;

	private final BeanFactory beans;

	private final DecisionsByPolicy counts;

	private final boolean applicationStore;

	PolicyCompiler(RateLimitProperties global, Settings settings, Selectors selectors, BeanFactory beans,
			DecisionsByPolicy counts, boolean applicationStore) {
		if (global.ipv6Prefix() < 1 || global.ipv6Prefix() > 128) {
			throw settings.invalid("ipv6-prefix", "A prefix has 1 to 128 bits.",
					"Use 56 for a typical customer's network, or 64 for one subnet.");
		}
		this.global = global;
		this.settings = settings;
		this.selectors = selectors;
		this.beans = beans;
		this.counts = counts;
		this.applicationStore = applicationStore;
	}

	/**
	 * Compile the global settings, or those of a route.
	 */
	PolicySet compile(RateLimitProperties properties, Settings settings) {
		Map<String, Policy> policies = new LinkedHashMap<>();
		properties.rules().forEach((name, rule) -> {
			if (rule.enabled()) {
				policies.put(name, compile(name, rule, settings, !rule.equals(this.global.rules().get(name))));
			}
		});
		return new PolicySet(policies, new SelectorIndex<>(List.copyOf(policies.values()), Policy::selector),
				QuotaHeaders.of(properties.headers(), settings), properties.onStoreFailure());
	}

	private Policy compile(String name, Rule rule, Settings section, boolean changedByRoute) {
		String key = "policies." + (name.contains(".") ? "[" + name + "]" : name);
		if (!NAME.matcher(name).matches()) {
			throw section.invalid(key, name, "A policy's name is sent in headers.",
					"Use at most 64 letters, digits, dots, dashes and underscores.");
		}
		Settings settings = section.nested(key);
		String id = name;
		if (changedByRoute) {
			// Counts under other rules cannot be mixed, so the route has its own.
			String route = ConfigurationPropertyName.of(section.nameOf(key))
				.getElement(2, ConfigurationPropertyName.Form.UNIFORM);
			id = name + "@" + (NAME.matcher(route).matches() ? route : ClientKeys.hash(route));
		}
		String limitProperty = (changedByRoute ? section : this.settings).nameOf("") + "." + key + ".limit";
		return compile(name, id, rule, settings, settings::invalid, limitProperty);
	}

	/**
	 * Compile the numbers of an annotation.
	 */
	Policy compile(String name, String id, Rule rule, InvalidPolicyReporter errors) {
		return compile(name, id, rule, this.settings, errors, null);
	}

	private Policy compile(String name, String id, Rule rule, Settings settings, InvalidPolicyReporter errors,
			@Nullable String limitProperty) {
		boolean builtIn = name.equals(Policy.DEFAULT);
		long limit = (rule.limit() != null) ? rule.limit() : builtIn ? 1000 : 0;
		Duration window = (rule.window() != null) ? rule.window() : Duration.ofMinutes(builtIn ? 1 : 0);
		if (limit < 1 || limit > Policy.MAX_LIMIT) {
			throw errors.invalid("limit", "A policy needs a limit of at least 1 and at most 15 digits.",
					"Set the number of requests that a client may make in one window.");
		}
		if (!isUsable(window)) {
			throw errors.invalid("window", "A policy needs a window between 1ms and 366d.",
					"Set a duration such as 15m. A bare number is seconds.");
		}
		ClientKeys keys = new ClientKeys(rule.key(), this.global.ipv6Prefix(), this.beans, errors);
		if (rule.ban() != null && !rule.ban().isZero()) {
			checkBan(rule.ban(), keys, errors);
		}
		if (rule.refill() == Refill.SLIDING && this.applicationStore) {
			throw errors.invalid("refill",
					"The application's RateLimitStore bean cannot be asked for a sliding window.",
					"Use interval or smooth, or a built-in store.");
		}
		return new Policy(name, id, rule, limit, window.toMillis(), keys,
				this.selectors.create(settings, rule.paths(), rule.excludePaths(), rule.methods()),
				AddressRanges.parse(rule.exempt(), settings, "exempt"),
				QuotaHeaders.describe(name, limit, window.toMillis()), this.counts.of(name), limitProperty);
	}

	private void checkBan(Duration ban, ClientKeys keys, InvalidPolicyReporter errors) {
		if (!isUsable(ban)) {
			throw errors.invalid("ban", "A ban lasts between 1ms and 366d.",
					"Set a duration such as 1h, or 0 for none. A bare number is seconds.");
		}
		if (keys.isGlobal()) {
			throw errors.invalid("ban", "Under key: global, one client could have everyone banned.",
					"Remove the ban, or use a key that tells clients apart.");
		}
		if (this.applicationStore) {
			throw errors.invalid("ban", "The application's RateLimitStore bean cannot be asked to keep bans.",
					"Remove the ban, or use a built-in store.");
		}
	}

	private static boolean isUsable(Duration length) {
		return length.compareTo(Duration.ofMillis(1)) >= 0 && length.compareTo(LONGEST_WINDOW) <= 0;
	}

}
