package dev.gatehouse.headers;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpHeaders;
import org.springframework.util.LinkedCaseInsensitiveMap;

import dev.gatehouse.internal.exchange.Header;
import dev.gatehouse.internal.settings.Settings;

/**
 * The headers for one route, ready to be added.
 */
final class SecurityHeaders {

	private static final Duration YEAR = Duration.ofDays(365);

	private static final Set<String> MANAGED = Set.of("content-length", "content-type", "content-encoding",
			"transfer-encoding", "connection");

	private final Header[] overHttp;

	private final Header[] overHttps;

	private final @Nullable ContentSecurityPolicy policyWithNonce;

	SecurityHeaders(HeadersProperties properties, Settings settings) {
		Map<String, Header> common = new LinkedCaseInsensitiveMap<>(Locale.ROOT);
		simpleHeaders(properties, settings).forEach((header) -> common.put(header.getName(), header));
		List<Header> http = new ArrayList<>();
		List<Header> https = new ArrayList<>();
		HeadersProperties.Csp csp = properties.contentSecurityPolicy();
		ContentSecurityPolicy policy = csp.enabled()
				? new ContentSecurityPolicy(csp, settings.nested("content-security-policy")) : null;
		this.policyWithNonce = csp.nonce() ? policy : null;
		if (policy != null && !csp.nonce()) {
			http.add(policy.toHeader(false, ""));
			https.add(policy.toHeader(true, ""));
		}
		if (properties.hsts().enabled()) {
			https.add(hsts(properties.hsts(), settings.nested("hsts")));
		}
		http.addAll(common.values());
		https.addAll(common.values());
		properties.custom().forEach((name, value) -> {
			Header header = custom(name, value.strip(), settings);
			for (List<Header> headers : List.of(http, https)) {
				headers.removeIf((other) -> other.getName().equalsIgnoreCase(name));
				if (!value.isBlank()) {
					headers.add(header);
				}
			}
		});
		this.overHttp = http.toArray(Header[]::new);
		this.overHttps = https.toArray(Header[]::new);
	}

	private static List<Header> simpleHeaders(HeadersProperties p, Settings settings) {
		return Stream
			.of(header(settings, "Cross-Origin-Opener-Policy", p.crossOriginOpenerPolicy(), "same-origin",
					"same-origin-allow-popups", "noopener-allow-popups", "unsafe-none"),
					header(settings, "Cross-Origin-Resource-Policy", p.crossOriginResourcePolicy(), "same-origin",
							"same-site", "cross-origin"),
					header(settings, "Cross-Origin-Embedder-Policy", p.crossOriginEmbedderPolicy(), "require-corp",
							"credentialless", "unsafe-none"),
					header(settings, "Origin-Agent-Cluster", p.originAgentCluster(), "?1", "?0"),
					header(settings, "Referrer-Policy", p.referrerPolicy(), "no-referrer", "no-referrer-when-downgrade",
							"same-origin", "origin", "strict-origin", "origin-when-cross-origin",
							"strict-origin-when-cross-origin", "unsafe-url"),
					header(settings, "X-Content-Type-Options", p.xContentTypeOptions(), "nosniff"),
					// YAML reads a bare "on" as true.
					header(settings, "X-DNS-Prefetch-Control", p.xDnsPrefetchControl().replace("true", "on"), "off",
							"on"),
					header(settings, "X-Download-Options", p.xDownloadOptions(), "noopen"),
					header(settings, "X-Frame-Options", p.xFrameOptions(), "SAMEORIGIN", "DENY"),
					header(settings, "X-Permitted-Cross-Domain-Policies", p.xPermittedCrossDomainPolicies(), "none",
							"master-only", "by-content-type", "all"),
					header(settings, "X-XSS-Protection", p.xXssProtection(), "0", "1"),
					header(settings, "Permissions-Policy", p.permissionsPolicy()),
					header(settings, "Cache-Control", p.cacheControl()))
			.flatMap(Optional::stream)
			.toList();
	}

	private static Optional<Header> header(Settings settings, String name, @Nullable String configured,
			String... allowed) {
		String key = name.toLowerCase(Locale.ROOT);
		String value = (configured != null) ? configured.strip() : "";
		if (value.isEmpty() || value.equalsIgnoreCase("false")) {
			return Optional.empty();
		}
		checkValue(value, key, settings);
		if (allowed.length == 0) {
			return Optional.of(Header.of(name, value));
		}
		if (value.equals("true")) {
			return Optional.of(Header.of(name, allowed[0]));
		}
		// Parameters, such as report-to, follow a semicolon. Referrer-Policy takes a
		// list.
		String[] parts = value.split("(?=;)", 2);
		StringJoiner members = new StringJoiner(",", "", (parts.length > 1) ? parts[1] : "");
		for (String member : name.equals("Referrer-Policy") ? parts[0].split(",", -1) : new String[] { parts[0] }) {
			members.add(Stream.of(allowed)
				.filter(member.strip()::equalsIgnoreCase)
				.findFirst()
				.orElseThrow(() -> settings.invalid(key, "Browsers do not accept this value for " + name + ".",
						"Use " + String.join(", ", allowed) + ", or false to leave the header out.")));
		}
		return Optional.of(Header.of(name, members.toString()));
	}

	private static Header hsts(HeadersProperties.Hsts hsts, Settings settings) {
		if (hsts.maxAge().isNegative()) {
			throw settings.invalid("max-age", "The age is negative.", "Use 365d, or 0 to make browsers forget.");
		}
		if (hsts.preload() && (!hsts.includeSubdomains() || hsts.maxAge().compareTo(YEAR) < 0)) {
			throw settings.invalid("preload", "Preload lists take only hosts that cover their subdomains for a year.",
					"Set include-subdomains to true and max-age to at least 365d, or drop preload.");
		}
		return Header.of("Strict-Transport-Security", "max-age=" + hsts.maxAge().toSeconds()
				+ (hsts.includeSubdomains() ? "; includeSubDomains" : "") + (hsts.preload() ? "; preload" : ""));
	}

	private static Header custom(String name, String value, Settings settings) {
		if (!Header.isToken(name) || MANAGED.contains(name.toLowerCase(Locale.ROOT))) {
			throw settings.invalid("custom", name, "This is not the name of a header that all responses can share.",
					"Use a name such as X-Robots-Tag.");
		}
		checkValue(value, "custom." + name, settings);
		return name.equalsIgnoreCase(HttpHeaders.VARY) ? Header.inList(name, value) : Header.of(name, value);
	}

	private static void checkValue(String value, String key, Settings settings) {
		if (!Header.isValue(value)) {
			throw settings.invalid(key, "A header's value is one line of ASCII.",
					"Remove line breaks and other such characters.");
		}
	}

	Header[] fixed(boolean https) {
		return https ? this.overHttps : this.overHttp;
	}

	@Nullable ContentSecurityPolicy policyWithNonce() {
		return this.policyWithNonce;
	}

	Map<String, Object> describe() {
		Map<String, Object> headers = new TreeMap<>();
		// Names only: a custom header's value could be anything.
		headers.put("headers", Stream.of(this.overHttps).map(Header::getName).toList());
		headers.put("nonce", this.policyWithNonce != null);
		return headers;
	}

}
