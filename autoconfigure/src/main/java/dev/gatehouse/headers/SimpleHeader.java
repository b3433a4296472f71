package dev.gatehouse.headers;

import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.function.Function;

import org.jspecify.annotations.Nullable;

import dev.gatehouse.headers.HeadersProperties.Preset;
import dev.gatehouse.internal.exchange.StageHeader;
import dev.gatehouse.internal.settings.Settings;

/**
 * The headers that have one key each, named as they are.
 */
enum SimpleHeader {

	OPENER_POLICY("Cross-Origin-Opener-Policy", HeadersProperties::crossOriginOpenerPolicy, "same-origin",
			"same-origin-allow-popups", "noopener-allow-popups", "unsafe-none"),

	RESOURCE_POLICY("Cross-Origin-Resource-Policy", HeadersProperties::crossOriginResourcePolicy, "same-origin",
			"same-site", "cross-origin"),

	EMBEDDER_POLICY("Cross-Origin-Embedder-Policy", HeadersProperties::crossOriginEmbedderPolicy, "require-corp",
			"credentialless", "unsafe-none"),

	AGENT_CLUSTER("Origin-Agent-Cluster", HeadersProperties::originAgentCluster, "?1", "?0"),

	REFERRER_POLICY("Referrer-Policy", HeadersProperties::referrerPolicy, "same-origin", "no-referrer",
			"no-referrer-when-downgrade", "origin", "strict-origin", "origin-when-cross-origin",
			"strict-origin-when-cross-origin", "unsafe-url"),

	CONTENT_TYPE_OPTIONS("X-Content-Type-Options", HeadersProperties::xContentTypeOptions, "nosniff"),

	// YAML reads a bare "on" as true.
	DNS_PREFETCH_CONTROL("X-DNS-Prefetch-Control", (p) -> p.xDnsPrefetchControl().replace("true", "on"), "off", "on"),

	DOWNLOAD_OPTIONS("X-Download-Options", HeadersProperties::xDownloadOptions, "noopen"),

	FRAME_OPTIONS("X-Frame-Options", HeadersProperties::xFrameOptions, "SAMEORIGIN", "DENY"),

	CROSS_DOMAIN_POLICIES("X-Permitted-Cross-Domain-Policies", HeadersProperties::xPermittedCrossDomainPolicies, "none",
			"master-only", "by-content-type", "all"),

	XSS_PROTECTION("X-XSS-Protection", HeadersProperties::xXssProtection, "0", "1"),

	PERMISSIONS_POLICY("Permissions-Policy", HeadersProperties::permissionsPolicy),

	CACHE_CONTROL("Cache-Control", HeadersProperties::cacheControl);

	final String headerName;

	final String key;

	private final Function<HeadersProperties, @Nullable String> property;

	/** The first is what {@code true} stands for. */
	private final List<String> allowed;

	SimpleHeader(String headerName, Function<HeadersProperties, @Nullable String> property, String... allowed) {
		this.headerName = headerName;
		this.key = headerName.toLowerCase(Locale.ROOT);
		this.property = property;
		this.allowed = List.of(allowed);
	}

	String configured(HeadersProperties properties) {
		String value = this.property.apply(properties);
		return (value != null) ? value.strip() : "";
	}

	/**
	 * The value while the key is not set. Those for an API are from OWASP's REST Security
	 * Cheat Sheet.
	 */
	@Nullable String defaultValue(Preset preset) {
		if (preset == Preset.WEB) {
			return (this.allowed.isEmpty() || this == EMBEDDER_POLICY) ? null : this.allowed.get(0);
		}
		return switch (this) {
			case CONTENT_TYPE_OPTIONS -> "nosniff";
			case FRAME_OPTIONS -> "DENY";
			case CACHE_CONTROL -> "no-store";
			default -> null;
		};
	}

	/**
	 * Check a configured value.
	 * @return the value to send, if any
	 */
	@Nullable String check(String value, Settings settings) {
		if (value.equalsIgnoreCase("false")) {
			return null;
		}
		checkText(value, this.key, settings);
		if (this.allowed.isEmpty()) {
			return value;
		}
		if (value.equals("true")) {
			return this.allowed.get(0);
		}
		// Parameters, such as report-to, follow a semicolon.
		String[] parts = value.split("(?=;)", 2);
		StringJoiner members = new StringJoiner(",", "", (parts.length > 1) ? parts[1] : "");
		for (String member : (this == REFERRER_POLICY) ? parts[0].split(",", -1) : new String[] { parts[0] }) {
			members.add(this.allowed.stream()
				.filter(member.strip()::equalsIgnoreCase)
				.findFirst()
				.orElseThrow(() -> settings.invalid(this.key,
						"Browsers do not accept this value for " + this.headerName + ".",
						"Use " + String.join(", ", this.allowed) + ", or false to leave the header out.")));
		}
		return members.toString();
	}

	static void checkText(String value, String key, Settings settings) {
		if (!StageHeader.isValue(value)) {
			throw settings.invalid(key, "A header's value is one line of ASCII.",
					"Remove line breaks and other such characters.");
		}
	}

}
