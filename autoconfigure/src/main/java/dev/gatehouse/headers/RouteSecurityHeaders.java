package dev.gatehouse.headers;

import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpHeaders;
import org.springframework.util.LinkedCaseInsensitiveMap;

import dev.gatehouse.headers.HeadersProperties.Csp;
import dev.gatehouse.headers.HeadersProperties.Preset;
import dev.gatehouse.internal.advice.Finding;
import dev.gatehouse.internal.exchange.StageHeader;
import dev.gatehouse.internal.settings.Settings;

/**
 * The headers for one route, ready to be added.
 */
final class RouteSecurityHeaders {

	static final String HSTS = "Strict-Transport-Security";

	static final String POLICY_KEY = "content-security-policy";

	private static final String FRAME_OPTIONS = SimpleHeader.FRAME_OPTIONS.headerName;

	private static final Duration YEAR = Duration.ofDays(365);

	private static final Set<String> MANAGED = Set.of("content-length", "content-type", "content-encoding",
			"transfer-encoding", "connection");

	final boolean enabled;

	final boolean reportOnly;

	final boolean reports;

	final FramePolicy framing;

	final @Nullable ContentSecurityPolicy policy;

	/** What enforcing sends, but for the policy. */
	private final Map<String, String> values = new LinkedCaseInsensitiveMap<>(Locale.ROOT);

	/** The headers whose key the user set. */
	private final Set<String> chosen = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);

	private final Settings settings;

	/** The full name of the keys' parent, globally or on the route. */
	private final String prefix;

	private final StageHeader[] overHttp;

	private final StageHeader[] overHttps;

	/**
	 * Check and merge a route's settings.
	 * @param tool whether these are for the pages of {@link DeveloperTools}
	 */
	RouteSecurityHeaders(HeadersProperties properties, HeadersProperties global, Settings settings, boolean reportOnly,
			boolean tool) {
		this.settings = settings;
		this.prefix = settings.nameOf("");
		this.enabled = properties.enabled();
		this.reportOnly = reportOnly;
		this.reports = this.enabled && (reportOnly || properties.reports());
		if (this.enabled) {
			addValues(properties, global);
		}
		else {
			// A route is switched off to be framed, so Spring Security's DENY goes too.
			this.chosen.add(FRAME_OPTIONS);
		}
		if (tool && !isChosen(FRAME_OPTIONS)) {
			this.values.put(FRAME_OPTIONS, "SAMEORIGIN");
		}
		// Leaving the older header out is no reason to drop the protection.
		this.framing = FramePolicy
			.of(this.values.getOrDefault(FRAME_OPTIONS, SimpleHeader.FRAME_OPTIONS.defaultValue(properties.preset())));
		Csp csp = properties.contentSecurityPolicy();
		boolean framingOnly = tool
				&& !(settings.isSet(POLICY_KEY) && settings.nameOf(POLICY_KEY).startsWith("gatehouse.routes"));
		this.policy = (this.enabled && csp.enabled() && !isChosen(ContentSecurityPolicy.HEADER))
				? new ContentSecurityPolicy(framingOnly ? new Csp(true, Map.of(), csp.reportOnly(), false) : csp,
						settings.nested(POLICY_KEY), !framingOnly && properties.preset() == Preset.WEB, reportOnly,
						this.reports)
				: null;
		if (settings.isSet(POLICY_KEY)) {
			this.chosen.add(ContentSecurityPolicy.HEADER);
		}
		this.overHttps = this.values.entrySet()
			.stream()
			.flatMap((entry) -> Stream.ofNullable(toHeader(entry.getKey(), entry.getValue(), properties)))
			.toArray(StageHeader[]::new);
		this.overHttp = Stream.of(this.overHttps)
			.filter((header) -> !header.getName().equals(HSTS) || isCustom(HSTS, properties))
			.toArray(StageHeader[]::new);
	}

	private void addValues(HeadersProperties properties, HeadersProperties global) {
		if (properties.hsts().enabled()) {
			this.values.put(HSTS, hsts(properties.hsts(), this.settings.nested("hsts")));
		}
		if (this.settings.isSet("hsts")) {
			this.chosen.add(HSTS);
		}
		for (SimpleHeader header : SimpleHeader.values()) {
			addSimple(header, properties, global);
		}
		properties.custom().forEach((name, value) -> addCustom(name, value.strip()));
	}

	private void addSimple(SimpleHeader header, HeadersProperties properties, HeadersProperties global) {
		String configured = this.settings.isSet(header.key) ? header.configured(properties) : null;
		String value = header.defaultValue(properties.preset());
		if (configured != null && configured.isEmpty()) {
			// Only false leaves a header out.
			String inherited = header.configured(global);
			configured = (inherited.isEmpty() || inherited.equals(header.defaultValue(Preset.WEB))) ? null : inherited;
		}
		if (configured != null) {
			this.chosen.add(header.headerName);
			value = header.check(configured, this.settings);
		}
		if (value != null) {
			this.values.put(header.headerName, value);
		}
	}

	private void addCustom(String name, String value) {
		if (!StageHeader.isToken(name) || MANAGED.contains(name.toLowerCase(Locale.ROOT))) {
			throw this.settings.invalid("custom", name,
					"This is not the name of a header that all responses can share.",
					"Use a name such as X-Robots-Tag.");
		}
		SimpleHeader.checkText(value, "custom." + name, this.settings);
		this.chosen.add(name);
		this.values.remove(name);
		if (!value.isEmpty()) {
			this.values.put(name, value);
		}
	}

	private @Nullable StageHeader toHeader(String name, String value, HeadersProperties properties) {
		boolean opener = name.equals(SimpleHeader.OPENER_POLICY.headerName);
		if (opener && this.reports) {
			return StageHeader.asDefault(name + (this.reportOnly ? "-Report-Only" : ""),
					value + (value.contains("report-to") ? "" : "; report-to=\"" + ReportsFilter.GROUP + "\""));
		}
		// Stages and Spring MVC must see this one, or they would put a weaker in its
		// place.
		boolean caching = name.equalsIgnoreCase(HttpHeaders.CACHE_CONTROL);
		if (isCustom(name, properties) || (caching && isChosen(name))) {
			return name.equalsIgnoreCase(HttpHeaders.VARY) ? StageHeader.inList(name, value)
					: StageHeader.of(name, value);
		}
		return this.reportOnly ? null : caching ? StageHeader.of(name, value) : StageHeader.asDefault(name, value);
	}

	private static boolean isCustom(String name, HeadersProperties properties) {
		return properties.custom().keySet().stream().anyMatch(name::equalsIgnoreCase);
	}

	private static String hsts(HeadersProperties.Hsts hsts, Settings settings) {
		if (hsts.maxAge().isNegative()) {
			throw settings.invalid("max-age", "The age is negative.", "Use 365d, or 0 to make browsers forget.");
		}
		if (hsts.preload() && (!hsts.includeSubdomains() || hsts.maxAge().compareTo(YEAR) < 0)) {
			throw settings.invalid("preload", "Preload lists take only hosts that cover their subdomains for a year.",
					"Set include-subdomains to true and max-age to at least 365d, or drop preload.");
		}
		return "max-age=" + hsts.maxAge().toSeconds() + (hsts.includeSubdomains() ? "; includeSubDomains" : "")
				+ (hsts.preload() ? "; preload" : "");
	}

	/**
	 * All but the content security policy.
	 */
	StageHeader[] fixed(boolean https) {
		return https ? this.overHttps : this.overHttp;
	}

	boolean isChosen(String name) {
		return this.chosen.contains(name);
	}

	@Nullable String valueOf(String name) {
		return this.values.get(name);
	}

	String fullNameOf(String key) {
		return this.prefix + "." + key;
	}

	/**
	 * A finding that one of these keys answers. All come from what a browser says, and
	 * anyone can say the same.
	 */
	Finding finding(String reason, String key, Object value) {
		return new Finding(reason, fullNameOf(key), value, false, true);
	}

	Map<String, Object> describe() {
		// Names only: a custom header's value could be anything.
		List<String> names = Stream
			.concat(Stream.ofNullable(this.policy).map((policy) -> policy.headerName),
					Stream.of(this.overHttps).map(StageHeader::getName))
			.toList();
		return Map.of("headers", names, "nonce", this.policy != null && this.policy.hasNonce());
	}

}
