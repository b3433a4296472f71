package dev.gatehouse.cors;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

import org.springframework.util.LinkedCaseInsensitiveMap;
import org.springframework.util.StringUtils;
import org.springframework.web.cors.CorsConfiguration;

import dev.gatehouse.internal.exchange.StageHeader;
import dev.gatehouse.internal.net.Origins;
import dev.gatehouse.internal.settings.InvalidSettingException;
import dev.gatehouse.internal.settings.Settings;

/**
 * Checks the properties and turns them into Spring's {@link CorsConfiguration}.
 */
final class CorsConfigurations {

	private static final Pattern ORIGIN_PATTERN = Pattern.compile("\\*|[a-z*][a-z0-9+.-]*://[^\\s/?#@]+");

	private CorsConfigurations() {
	}

	static CorsConfiguration from(CorsProperties properties, Settings settings, List<String> alwaysExposed) {
		CorsConfiguration configuration = new CorsConfiguration();
		properties.allowedOrigins()
			.forEach((origin) -> configuration.addAllowedOrigin(origin(origin.strip(), properties, settings)));
		properties.allowedOriginPatterns()
			.forEach((pattern) -> configuration.addAllowedOriginPattern(pattern(pattern, properties, settings)));
		List<String> methods = new ArrayList<>(tokens(properties.allowedMethods(), "allowed-methods", settings));
		methods.replaceAll((method) -> method.toUpperCase(Locale.ROOT));
		if (methods.contains("GET") && !methods.contains("HEAD")) {
			methods.add("HEAD");
		}
		configuration.setAllowedMethods(methods);
		configuration.setAllowedHeaders(tokens(properties.allowedHeaders(), "allowed-headers", settings));
		Map<String, String> exposed = new LinkedCaseInsensitiveMap<>(Locale.ROOT);
		Stream.concat(alwaysExposed.stream(), tokens(properties.exposedHeaders(), "exposed-headers", settings).stream())
			.forEach((name) -> exposed.putIfAbsent(name, name));
		if (properties.allowCredentials() && exposed.containsKey("*")) {
			throw settings.invalid("exposed-headers", "*", "Browsers ignore * on a request with credentials.",
					"List the headers by name.");
		}
		configuration.setExposedHeaders(List.copyOf(exposed.values()));
		configuration.setAllowCredentials(properties.allowCredentials());
		if (properties.maxAge().isNegative()) {
			throw settings.invalid("max-age", "The age is negative.", "Use a time such as 30m, or 0 for no reuse.");
		}
		configuration.setMaxAge(properties.maxAge());
		return configuration;
	}

	private static String origin(String origin, CorsProperties properties, Settings settings) {
		if (origin.equals("*") || origin.equals("null")) {
			if (properties.allowCredentials()) {
				throw anySite("allowed-origins", origin, settings);
			}
			return origin;
		}
		if (origin.contains("*")) {
			throw settings.invalid("allowed-origins", origin, "Wildcards do not work here.",
					"Move it to allowed-origin-patterns.");
		}
		return Origins.normalize(origin, settings, "allowed-origins");
	}

	private static String pattern(String typed, CorsProperties properties, Settings settings) {
		String pattern = StringUtils.trimTrailingCharacter(typed.strip().toLowerCase(Locale.ROOT), '/')
			.replaceFirst("^(https://.*):443$|^(http://.*):80$", "$1$2");
		if (!ORIGIN_PATTERN.matcher(pattern).matches()) {
			throw settings.invalid("allowed-origin-patterns", typed, "A pattern is a scheme and a host, with no path.",
					"Write it like https://*.example.com or http://localhost:[*].");
		}
		// Anyone can register a name that such a host matches: *, *.com, *example.com,
		// example.*
		String host = pattern.replaceFirst("^.*://", "").replaceFirst(":(\\[[^:]*]|\\d+|\\*)$", "");
		String fixedEnd = host.substring(host.lastIndexOf('*') + 1);
		if (properties.allowCredentials() && host.contains("*") && StringUtils.countOccurrencesOf(fixedEnd, ".") < 2
				&& !fixedEnd.matches(".*\\.(localhost|local|test|internal|example)")) {
			throw anySite("allowed-origin-patterns", typed, settings);
		}
		return pattern;
	}

	private static InvalidSettingException anySite(String key, String value, Settings settings) {
		return settings.invalid(key, value,
				"With " + settings.nameOf("allow-credentials") + ", this would let anyone's site act as your users.",
				"List the origins that you control, or turn allow-credentials off.");
	}

	private static List<String> tokens(List<String> values, String key, Settings settings) {
		for (String value : values) {
			if (!StageHeader.isToken(value.strip())) {
				throw settings.invalid(key, value, "This is not a single name.", "Give each name its own list entry.");
			}
		}
		return values.stream().map(String::strip).toList();
	}

}
