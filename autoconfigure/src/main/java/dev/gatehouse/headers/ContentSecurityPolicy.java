package dev.gatehouse.headers;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.context.properties.bind.DataObjectPropertyName;
import org.springframework.util.StringUtils;

import dev.gatehouse.internal.exchange.StageHeader;
import dev.gatehouse.internal.settings.Settings;

/**
 * The policy's text, merged and checked at start-up.
 */
final class ContentSecurityPolicy {

	static final String HEADER = "Content-Security-Policy";

	static final String FRAME_ANCESTORS = "frame-ancestors";

	private static final String UPGRADE = "upgrade-insecure-requests";

	private static final List<String> DEFAULTS = List.of("default-src 'self'", "base-uri 'self'",
			"font-src 'self' https: data:", "form-action 'self'", "frame-ancestors 'self'", "img-src 'self' data:",
			"object-src 'none'", "script-src 'self'", "script-src-attr 'none'",
			"style-src 'self' https: 'unsafe-inline'", UPGRADE);

	private static final Set<String> SOURCE_LISTS = Set.of("base-uri", "child-src", "connect-src", "default-src",
			"fenced-frame-src", "font-src", "form-action", "frame-ancestors", "frame-src", "img-src", "manifest-src",
			"media-src", "object-src", "script-src", "script-src-attr", "script-src-elem", "style-src",
			"style-src-attr", "style-src-elem", "worker-src");

	private static final Set<String> OTHERS = Set.of("block-all-mixed-content", "report-to", "report-uri",
			"require-trusted-types-for", "sandbox", "trusted-types", UPGRADE, "webrtc");

	private static final Pattern KEYWORD = Pattern.compile("self|none|strict-dynamic|report-(sample|sha\\d+)"
			+ "|unsafe-[a-z-]+|wasm-unsafe-eval|trusted-types-eval|inline-speculation-rules|(nonce|sha(256|384|512))-[\\w+/=-]+",
			Pattern.CASE_INSENSITIVE);

	private static final Set<String> OTHER_KEYWORDS = Set.of("require-trusted-types-for script", "trusted-types none",
			"trusted-types allow-duplicates", "webrtc allow", "webrtc block");

	/** Stands for the nonce; it cannot occur in a checked source. */
	private static final String NONCE = "\0";

	/** Stands for the path of the reports endpoint. */
	private static final String REPORT_URI = "\1";

	final String headerName;

	/** The directives as they are configured, before any nonce. */
	private final Map<String, List<String>> directives = new LinkedHashMap<>();

	private final boolean followsFraming;

	private final boolean reportOnly;

	private final boolean nonce;

	/** By framing and then by scheme; none where no directive is left. */
	private final @Nullable StageHeader[] headers = new StageHeader[2 * FramePolicy.values().length];

	private final boolean reports;

	/**
	 * Merge and check a policy.
	 * @param full whether to start from the defaults for pages, and not from
	 * {@code frame-ancestors} alone
	 */
	ContentSecurityPolicy(HeadersProperties.Csp properties, Settings settings, boolean full, boolean reportOnly,
			boolean reports) {
		for (String directive : full ? DEFAULTS : List.of(FRAME_ANCESTORS + " 'self'")) {
			List<String> words = List.of(directive.split(" "));
			this.directives.put(words.get(0), words.subList(1, words.size()));
		}
		List<String> defaultAncestors = this.directives.get(FRAME_ANCESTORS);
		properties.directives().forEach((key, sources) -> merge(this.directives, key, sources, settings));
		this.followsFraming = this.directives.get(FRAME_ANCESTORS) == defaultAncestors;
		this.reportOnly = reportOnly || properties.reportOnly();
		this.headerName = this.reportOnly ? HEADER + "-Report-Only" : HEADER;
		this.reports = reports;
		this.nonce = properties.nonce();
		for (FramePolicy framing : FramePolicy.values()) {
			for (boolean https : new boolean[] { false, true }) {
				String text = render(framing, https);
				this.headers[index(framing, https)] = text.isEmpty() ? null
						: StageHeader.asDefault(this.headerName, text);
			}
		}
	}

	private static void merge(Map<String, List<String>> directives, String key, List<String> values, Settings all) {
		String name = DataObjectPropertyName.toDashedForm(key).replace('.', '-');
		String property = "directives." + key;
		if (!SOURCE_LISTS.contains(name) && !OTHERS.contains(name)) {
			throw all.invalid(property, "Browsers know no such directive.",
					"Use one of " + String.join(", ", new TreeSet<>(SOURCE_LISTS)) + ", "
							+ String.join(", ", new TreeSet<>(OTHERS)) + ".");
		}
		if (values.equals(List.of("false"))) {
			directives.remove(name);
			return;
		}
		List<String> sources = new ArrayList<>();
		for (String source : StringUtils.tokenizeToStringArray(String.join(" ", values), " \t\n")) {
			if (!StageHeader.isValue(source) || source.contains(";") || source.contains(",")) {
				throw all.invalid(property, source, "A source is ASCII, with no semicolon or comma.",
						"Give each directive its own key, and each source its own word.");
			}
			if (!source.equals("true")) {
				boolean keyword = SOURCE_LISTS.contains(name) ? KEYWORD.matcher(source).matches()
						: OTHER_KEYWORDS.contains(name + " " + source);
				sources.add(keyword ? "'" + source + "'" : source);
			}
		}
		if (sources.isEmpty() && SOURCE_LISTS.contains(name)) {
			throw all.invalid(property, "This directive needs a source.",
					"Write none to allow nothing, or false to drop the directive.");
		}
		directives.put(name, sources);
	}

	private static void addNonce(Map<String, List<String>> directives) {
		directives.computeIfAbsent("script-src", (name) -> directives.get("default-src"));
		directives.replaceAll((name, sources) -> {
			// A nonce would switch 'unsafe-inline' off, and with it every style
			// attribute.
			boolean style = name.matches("style-src(-elem)?") && !sources.contains("'unsafe-inline'");
			if (!style && !name.matches("script-src(-elem)?")) {
				return sources;
			}
			return Stream
				.concat(sources.stream().filter((source) -> !source.equals("'none'")),
						Stream.of("'nonce-" + NONCE + "'"))
				.toList();
		});
	}

	private String render(FramePolicy framing, boolean https) {
		Map<String, List<String>> directives = new LinkedHashMap<>(this.directives);
		if (this.followsFraming && framing == FramePolicy.ANYONE) {
			directives.remove(FRAME_ANCESTORS);
		}
		else if (this.followsFraming && framing == FramePolicy.NOBODY) {
			directives.put(FRAME_ANCESTORS, List.of("'none'"));
		}
		if (this.nonce) {
			addNonce(directives);
		}
		if (!https || this.reportOnly) {
			// Browsers ignore it in a trial, and say so on every page.
			directives.remove(UPGRADE);
		}
		if (this.reports) {
			// Unlike report-to it works in every browser, at once and over plain HTTP.
			directives.merge("report-uri", List.of(REPORT_URI),
					(own, ours) -> Stream.concat(ours.stream(), own.stream()).toList());
		}
		StringJoiner text = new StringJoiner(";");
		directives.forEach((name, sources) -> text.add((name + " " + String.join(" ", sources)).strip()));
		return text.toString();
	}

	private static int index(FramePolicy framing, boolean https) {
		return 2 * framing.ordinal() + (https ? 1 : 0);
	}

	boolean hasNonce() {
		return this.nonce;
	}

	boolean followsFraming() {
		return this.followsFraming;
	}

	@Nullable StageHeader toHeader(FramePolicy framing, boolean https, @Nullable String nonce, @Nullable String reportUri) {
		StageHeader header = this.headers[index(framing, https)];
		if (header == null || (nonce == null && reportUri == null)) {
			return header;
		}
		return StageHeader.asDefault(this.headerName,
				header.getValue().replace(NONCE, String.valueOf(nonce)).replace(REPORT_URI, String.valueOf(reportUri)));
	}

	/**
	 * The directive to change so that one more source passes a browser's check, with the
	 * sources that it has or inherits. There is none if the policy does not restrict it.
	 */
	Map.@Nullable Entry<String, List<String>> directiveFor(String checked) {
		if (!SOURCE_LISTS.contains(checked)) {
			return null;
		}
		String general = checked.replaceFirst("-(elem|attr)$", "");
		List<String> fallbacks = switch (checked) {
			case "base-uri", "form-action", FRAME_ANCESTORS -> List.of(checked);
			case "frame-src" -> List.of(checked, "child-src", "default-src");
			case "worker-src" -> List.of(checked, "child-src", "script-src", "default-src");
			default -> List.of(checked, general, "default-src");
		};
		for (String name : fallbacks) {
			List<String> sources = this.directives.get(name);
			if (sources != null) {
				return Map.entry(name.equals(checked) ? checked : general,
						sources.stream()
							.map((source) -> source.replace("'", ""))
							.filter((source) -> !source.equals("none"))
							.toList());
			}
		}
		return null;
	}

}
