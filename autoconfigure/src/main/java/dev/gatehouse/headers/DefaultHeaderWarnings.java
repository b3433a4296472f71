package dev.gatehouse.headers;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;

import org.springframework.http.HttpHeaders;
import org.springframework.util.StringUtils;

import dev.gatehouse.internal.advice.Finding;
import dev.gatehouse.internal.advice.SettingsAdvisor;
import dev.gatehouse.internal.exchange.Exchange;

/**
 * Tells from a request and its response what a default that the user never set makes the
 * browser block, which the server would otherwise never hear of.
 */
final class DefaultHeaderWarnings {

	private static final String POLICY_KEY = RouteSecurityHeaders.POLICY_KEY;

	private static final Set<String> FRAMES = Set.of("iframe", "frame", "embed", "object");

	private final SettingsAdvisor advice;

	private final BrowserFindings violations;

	DefaultHeaderWarnings(SettingsAdvisor advice, BrowserFindings violations) {
		this.advice = advice;
		this.violations = violations;
	}

	void check(HttpServletRequest request, HttpServletResponse response, ResponseSecurityHeaders headers) {
		int status = response.getStatus();
		if (status >= 400) {
			return;
		}
		RouteSecurityHeaders route = headers.route;
		if (route.reports && status >= 300) {
			this.violations.redirected(request, response.getHeader(HttpHeaders.LOCATION));
		}
		// What an asynchronous handler answers is not known yet.
		String type = request.isAsyncStarted() ? request.getHeader(HttpHeaders.ACCEPT) : response.getContentType();
		if (type != null && type.startsWith("text/html")) {
			checkPage(request, response, headers);
		}
		String site = request.getHeader("Sec-Fetch-Site");
		if (!"cross-site".equals(site) && !"same-site".equals(site)) {
			return;
		}
		if ("no-cors".equals(request.getHeader("Sec-Fetch-Mode"))
				&& isDefault(SimpleHeader.RESOURCE_POLICY, route, response)) {
			tell(request, route, "Another origin embeds a resource, which cross-origin-resource-policy blocks.",
					SimpleHeader.RESOURCE_POLICY.key,
					site.equals("same-site") ? Embedders.SAME_SITE : Embedders.CROSS_ORIGIN);
		}
		if (FRAMES.contains(String.valueOf(request.getHeader("Sec-Fetch-Dest"))) && status < 300
				&& headers.forbidsFramingByDefault()) {
			checkFrame(request, response, headers);
		}
	}

	private void checkPage(HttpServletRequest request, HttpServletResponse response, ResponseSecurityHeaders headers) {
		RouteSecurityHeaders route = headers.route;
		boolean opener = isDefault(SimpleHeader.OPENER_POLICY, route, response);
		if (opener && route.reports && !request.isSecure() && request.getHeader("Upgrade-Insecure-Requests") != null) {
			this.advice.record(null,
					Finding.note("A browser seems to use plain HTTP, where it tells nothing of pop-ups. "
							+ "If you have any, set headers.cross-origin-opener-policy."));
		}
		if (route.reportOnly) {
			return;
		}
		ContentSecurityPolicy policy = headers.getPolicy();
		if (!this.advice.hasWarned(POLICY_KEY) && !route.isChosen(ContentSecurityPolicy.HEADER) && policy != null
				&& policy.directiveFor("script-src") != null) {
			this.advice.warnOnce(POLICY_KEY,
					"An HTML page was served under the default content-security-policy. Browsers block its inline "
							+ "scripts, scripts from a CDN, handlers such as onsubmit=\"...\", and posts that redirect to "
							+ "another site. To block nothing while browsers report what your pages need, for "
							+ "/actuator/gatehouse/advice and the log at shutdown:",
					new TreeMap<>(Map.of(route.fullNameOf(POLICY_KEY + ".report-only"), true,
							route.fullNameOf("reports"), true)));
		}
		if (opener && !this.advice.hasWarned(SimpleHeader.OPENER_POLICY.key)) {
			this.advice.warnOnce(SimpleHeader.OPENER_POLICY.key,
					"An HTML page was served under the default cross-origin-opener-policy, which cuts it off from "
							+ "pop-ups on other sites, such as those for sign-in or payment. Set it to same-origin if you "
							+ "have none, to unsafe-none if a pop-up comes back to a page of yours, and otherwise:",
					Map.of(route.fullNameOf(SimpleHeader.OPENER_POLICY.key), "same-origin-allow-popups"));
		}
	}

	private void checkFrame(HttpServletRequest request, HttpServletResponse response, ResponseSecurityHeaders headers) {
		String origin = BrowserFindings.originOf(request.getHeader(HttpHeaders.REFERER));
		if (headers.getPolicy() != null && origin != null) {
			tell(request, headers.route, origin + " shows a page in a frame, which frame-ancestors blocks.",
					POLICY_KEY + ".directives.frame-ancestors", List.of("self", origin));
		}
		else if (headers.getPolicy() == null && !String.valueOf(response.getHeader(ContentSecurityPolicy.HEADER))
			.contains(ContentSecurityPolicy.FRAME_ANCESTORS)) {
			tell(request, headers.route, "Another origin shows a page in a frame, which x-frame-options blocks.",
					SimpleHeader.FRAME_OPTIONS.key, false);
		}
	}

	/**
	 * Whether the header is, or would be, a default of ours. The response shows only the
	 * application's own.
	 */
	private static boolean isDefault(SimpleHeader header, RouteSecurityHeaders route, HttpServletResponse response) {
		return route.valueOf(header.headerName) != null && !route.isChosen(header.headerName)
				&& !response.containsHeader(header.headerName);
	}

	private void tell(HttpServletRequest request, RouteSecurityHeaders route, String reason, String key, Object value) {
		if (route.reports) {
			this.advice.record(Exchange.of(request), route.finding(reason, key, value).perHandler());
		}
		if (!route.reportOnly && !this.advice.hasWarned(key)) {
			// Path parameters can hold a session ID.
			String path = StringUtils.truncate(request.getRequestURI().replaceAll(";[^/]*", ""));
			this.advice.warnOnce(key,
					reason + " If that is meant to work, set this, or set it on a route for " + path + ":",
					Map.of(route.fullNameOf(key), value));
		}
	}

	/**
	 * Values of the resource policy, the widest last.
	 */
	private enum Embedders {

		SAME_SITE, CROSS_ORIGIN

	}

}
