package dev.gatehouse.headers;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;

import dev.gatehouse.internal.advice.Finding;
import dev.gatehouse.internal.advice.SettingsAdvisor;
import dev.gatehouse.internal.exchange.RequestTarget;
import dev.gatehouse.internal.net.Origins;
import dev.gatehouse.internal.route.PerRoute;

/**
 * Turns browsers' reports into findings. Of a report's text only a well-formed origin is
 * kept.
 */
final class BrowserFindings {

	private static final Pattern URL = Pattern.compile(
			"((?:http|ws)s?://[a-z0-9][a-z0-9.-]{0,252}(?::\\d{1,5})?)(?:(/[^?#]*)?(?:[?#].*)?)",
			Pattern.CASE_INSENSITIVE);

	private static final Pattern EXTENSION = Pattern.compile("[a-z-]+-extension");

	private static final Map<String, String> KEYWORDS = Map.of("inline", "unsafe-inline", "eval", "unsafe-eval",
			"wasm-eval", "wasm-unsafe-eval", "data", "data:", "blob", "blob:");

	private static final int MAX_REDIRECTS = 256;

	/**
	 * Where paths of late led: to another path or to an origin. A report names only the
	 * URL that a blocked redirect started from.
	 */
	private final Map<String, String> redirects = new LinkedHashMap<>(16, 0.75f, true);

	private final PerRoute<RouteSecurityHeaders> routes;

	private final SettingsAdvisor advice;

	BrowserFindings(PerRoute<RouteSecurityHeaders> routes, SettingsAdvisor advice) {
		this.routes = routes;
		this.advice = advice;
	}

	static @Nullable String originOf(@Nullable String url) {
		Matcher parts = URL.matcher((url != null) ? url : "");
		return parts.matches() ? parts.group(1).toLowerCase(Locale.ROOT) : null;
	}

	private static String pathOf(String url) {
		Matcher parts = URL.matcher(url);
		return !parts.matches() ? url.split("[?#]", 2)[0] : (parts.group(2) != null) ? parts.group(2) : "/";
	}

	void redirected(HttpServletRequest request, @Nullable String location) {
		if (location == null) {
			return;
		}
		String origin = originOf(location);
		synchronized (this.redirects) {
			this.redirects.put(request.getRequestURI(),
					(origin != null && !Origins.isSameOrigin(origin, request)) ? origin : pathOf(location));
			if (this.redirects.size() > MAX_REDIRECTS) {
				this.redirects.remove(this.redirects.keySet().iterator().next());
			}
		}
	}

	private @Nullable String destinationOf(String path) {
		synchronized (this.redirects) {
			String next = path;
			for (int hops = 0; hops < 10 && next != null && next.startsWith("/"); hops++) {
				next = this.redirects.get(next);
			}
			return originOf(next);
		}
	}

	void reported(BrowserReport report, String contextPath) {
		String path = pathOf(report.page());
		RouteSecurityHeaders route = this.routes
			.get(RequestTarget.of("GET", path.startsWith(contextPath) ? path.substring(contextPath.length()) : path));
		if (route == null || !route.reports) {
			return;
		}
		if (report.isAboutOpener()) {
			cutOff(route, report.body().getOrDefault("type", ""));
		}
		// What the visitor's own extensions load is no business of the page.
		else if (route.policy != null && !EXTENSION.matcher(report.member("source-file", "sourceFile")).lookingAt()) {
			blocked(route, route.policy, report);
		}
	}

	private void blocked(RouteSecurityHeaders route, ContentSecurityPolicy policy, BrowserReport report) {
		Map.Entry<String, List<String>> directive = policy
			.directiveFor(report.member("effective-directive", "effectiveDirective"));
		String blocked = report.member("blocked-uri", "blockedURL");
		String source = KEYWORDS.getOrDefault(blocked.split(":", 2)[0], originOf(blocked));
		if (directive == null || source == null) {
			return;
		}
		String name = directive.getKey();
		List<String> sources = directive.getValue();
		if (name.equals(ContentSecurityPolicy.FRAME_ANCESTORS)) {
			// The report does not say who framed the page. Its request may have.
			note("Another origin shows a page in a frame. It needs a place in frame-ancestors.");
			return;
		}
		if (source.equals(originOf(report.page()))) {
			source = sources.contains("self") ? destinationOf(pathOf(blocked)) : "self";
		}
		if (source == null || sources.contains(source)) {
			note(name + " blocks a redirect to an origin that browsers do not name. Add that origin to it.");
		}
		else if (source.equals("unsafe-inline") && !name.endsWith("-attr")
				&& (policy.hasNonce() || sources.stream().anyMatch((other) -> other.matches("(nonce|sha\\d+)-.*")))) {
			note(name + " blocks inline code that lacks its nonce or hash.");
		}
		else {
			String reason = name + " blocks " + (source.equals("unsafe-inline") ? "inline code" : source) + ".";
			this.advice.record(null, route.finding(reason, RouteSecurityHeaders.POLICY_KEY + ".directives." + name,
					Stream.concat(sources.stream(), Stream.of(source)).toList()));
		}
	}

	private void note(String text) {
		this.advice.record(null, Finding.note(text).reported());
	}

	private void cutOff(RouteSecurityHeaders route, String type) {
		String key = SimpleHeader.OPENER_POLICY.key;
		if (type.matches("(navigation|access)-[a-z-]+-openee|navigation-from-response")) {
			this.advice.record(null, route.finding("A page is cut off from a pop-up that it opened.", key,
					Openers.SAME_ORIGIN_ALLOW_POPUPS));
		}
		else if (type.matches("(navigation|access)-[a-z-]+")) {
			this.advice.record(null,
					route.finding("A page is cut off from the window that opened it.", key, Openers.UNSAFE_NONE));
		}
	}

	/**
	 * Values of the opener policy, the widest last.
	 */
	private enum Openers {

		SAME_ORIGIN_ALLOW_POPUPS, UNSAFE_NONE

	}

}
