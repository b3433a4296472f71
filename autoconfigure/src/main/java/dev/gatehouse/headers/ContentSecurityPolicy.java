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

import org.springframework.boot.context.properties.bind.DataObjectPropertyName;
import org.springframework.util.StringUtils;

import dev.gatehouse.internal.exchange.Header;
import dev.gatehouse.internal.settings.Settings;

/**
 * The policy's text, merged and checked at start-up.
 */
final class ContentSecurityPolicy {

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

	private final String headerName;

	private final String[] overHttp;

	private final String[] overHttps;

	ContentSecurityPolicy(HeadersProperties.Csp properties, Settings settings) {
		Map<String, List<String>> directives = new LinkedHashMap<>();
		for (String directive : DEFAULTS) {
			List<String> words = List.of(directive.split(" "));
			directives.put(words.get(0), words.subList(1, words.size()));
		}
		properties.directives().forEach((key, sources) -> merge(directives, key, sources, settings));
		if (properties.nonce()) {
			addNonce(directives);
		}
		if (properties.reportOnly()) {
			// Browsers ignore it there, and say so on every page.
			directives.remove(UPGRADE);
		}
		this.headerName = properties.reportOnly() ? "Content-Security-Policy-Report-Only" : "Content-Security-Policy";
		this.overHttps = render(directives);
		directives.remove(UPGRADE);
		this.overHttp = render(directives);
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
			if (!Header.isValue(source) || source.contains(";") || source.contains(",")) {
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

	private static String[] render(Map<String, List<String>> directives) {
		StringJoiner text = new StringJoiner(";");
		directives.forEach((name, sources) -> text.add((name + " " + String.join(" ", sources)).strip()));
		return text.toString().split(NONCE, -1);
	}

	Header toHeader(boolean https, String nonce) {
		return Header.of(this.headerName, String.join(nonce, https ? this.overHttps : this.overHttp));
	}

}
