package dev.gatehouse.ratelimit;

import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.List;
import java.util.Set;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.convert.DurationStyle;
import org.springframework.util.ClassUtils;
import org.springframework.web.method.HandlerMethod;

import dev.gatehouse.ratelimit.RateLimitProperties.Rule;

/**
 * A compiled {@link RateLimit}.
 *
 * @param names the policies that it names
 * @param inline the policy that its numbers make
 */
record HandlerPolicies(List<String> names, @Nullable Policy inline) {

	static HandlerPolicies of(RateLimit annotation, HandlerMethod handler, Set<String> declared,
			PolicyCompiler compiler) {
		Class<?> type = handler.getBeanType();
		boolean onMethod = handler.hasMethodAnnotation(RateLimit.class);
		String member = onMethod ? "." + handler.getMethod().getName() : "";
		Complaint complaint = (key, reason, remedy) -> new IllegalStateException(
				"Invalid '" + key + "' in @RateLimit on " + type.getName() + member + ". " + reason + " " + remedy);
		if (annotation.value().length > 0) {
			return named(annotation, declared, complaint);
		}
		String name = (ClassUtils.getShortName(type) + member).replaceAll("[^\\w.-]", "_");
		name = name.substring(Math.max(0, name.length() - 128));
		// Overloads, and classes in different packages, share a name but not a quota.
		String signature = type.getName() + member
				+ (onMethod ? Arrays.toString(handler.getMethod().getParameterTypes()) : "");
		Rule rule = Rule.of(annotation.limit(), window(annotation, complaint), annotation.key());
		return new HandlerPolicies(List.of(),
				compiler.compile(name, name + "#" + ClientKeys.hash(signature).substring(0, 8), rule, complaint));
	}

	private static HandlerPolicies named(RateLimit annotation, Set<String> declared, Complaint complaint) {
		if (annotation.limit() != 0 || !annotation.window().equals("1m") || !annotation.key().equals("ip")) {
			throw complaint.about("value", "A named policy has its own limit, window and key.",
					"Give either names or numbers.");
		}
		for (String name : annotation.value()) {
			if (!declared.contains(name)) {
				throw complaint.about("value", "There is no policy named '" + name + "'.",
						"Declare it under gatehouse.rate-limit.policies, or use one of " + declared + ".");
			}
		}
		return new HandlerPolicies(List.of(annotation.value()), null);
	}

	private static Duration window(RateLimit annotation, Complaint complaint) {
		try {
			return DurationStyle.detectAndParse(annotation.window(), ChronoUnit.SECONDS);
		}
		catch (IllegalArgumentException ex) {
			throw complaint.about("window", "'" + annotation.window() + "' is not a duration.",
					"Write it as 30s, 15m or 1h.");
		}
	}

	void addTo(List<Policy> policies, PolicySet set) {
		for (String name : this.names) {
			Policy policy = set.get(name);
			if (policy != null && !policies.contains(policy)) {
				policies.add(policy);
			}
		}
		if (this.inline != null) {
			policies.add(this.inline);
		}
	}

}
