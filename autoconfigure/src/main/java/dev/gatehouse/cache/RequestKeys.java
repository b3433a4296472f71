package dev.gatehouse.cache;

import java.security.Principal;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;

import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;

import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.core.env.Environment;
import org.springframework.security.authentication.AnonymousAuthenticationToken;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.util.ClassUtils;
import org.springframework.util.StringUtils;

import dev.gatehouse.internal.exchange.StageHeader;
import dev.gatehouse.internal.settings.Settings;

/**
 * Tells requests apart. Every header counts unless it is known not to matter, so a
 * credential or a tenant in a header that we have never heard of costs hits, not privacy.
 */
final class RequestKeys {

	private static final String CERTIFICATES = "jakarta.servlet.request.X509Certificate";

	private static final boolean SECURITY_PRESENT = ClassUtils.isPresent(
			"org.springframework.security.core.context.SecurityContextHolder", RequestKeys.class.getClassLoader());

	private static final List<String> CREDENTIALS = List.of("authorization", "cookie", "x-api-key", "api-key",
			"x-auth-token", "x-access-token");

	private static final String IGNORED = """
			accept-encoding cache-control connection content-length dnt host http2-settings if-modified-since
			if-none-match keep-alive origin pragma priority referer sec-ch-ua sec-ch-ua-mobile sec-ch-ua-platform
			sec-fetch-dest sec-fetch-mode sec-fetch-site sec-fetch-user sec-gpc te upgrade upgrade-insecure-requests
			user-agent x-no-compression
			cdn-loop cf-connecting-ip cf-ray forwarded true-client-ip via x-amz-cf-id x-envoy-attempt-count
			x-envoy-expected-rq-timeout-ms x-envoy-external-address x-forwarded-for x-real-ip x-request-start
			b3 postman-token sentry-trace traceparent tracestate x-amzn-trace-id x-b3-parentspanid x-b3-sampled
			x-b3-spanid x-b3-traceid x-cloud-trace-context x-correlation-id x-datadog-parent-id
			x-datadog-sampling-priority x-datadog-tags x-datadog-trace-id x-request-id
			resttestclient-request-id webtestclient-request-id""";

	private final Set<String> credentials = new HashSet<>(CREDENTIALS);

	private final Set<String> ignored = new HashSet<>(List.of(StringUtils.tokenizeToStringArray(IGNORED, " \n")));

	RequestKeys(ResponseCacheProperties properties, Settings settings, Environment environment) {
		addIfSet("gatehouse.auth.api-key-header", environment, this.credentials);
		addIfSet("gatehouse.request-id.header", environment, this.ignored);
		properties.credentialHeaders()
			.forEach((name) -> this.credentials.add(checked(name, "credential-headers", settings)));
		for (String name : properties.ignoredHeaders()) {
			String checked = checked(name, "ignored-headers", settings);
			if (this.credentials.contains(checked)) {
				throw settings.invalid("ignored-headers", name,
						"This header carries credentials, so ignoring it could give one user's response to another.",
						"Remove it. To cache such requests, set per-user to true.");
			}
			this.ignored.add(checked);
		}
		this.ignored.removeAll(this.credentials);
	}

	private static void addIfSet(String key, Environment environment, Set<String> names) {
		Binder.get(environment).bind(key, String.class).ifBound((name) -> names.add(name.toLowerCase(Locale.ROOT)));
	}

	private static String checked(String name, String key, Settings settings) {
		if (!StageHeader.isToken(name)) {
			throw settings.invalid(key, name, "This is not the name of a header.", "Use a name such as X-Tenant.");
		}
		return name.toLowerCase(Locale.ROOT);
	}

	boolean hasCredentials(HttpServletRequest request) {
		for (String name : this.credentials) {
			if (request.getHeader(name) != null) {
				return true;
			}
		}
		return request.getRequestedSessionId() != null || !identity(request).isEmpty();
	}

	String keyOf(HttpServletRequest request) {
		List<String> parts = new ArrayList<>(
				List.of(request.getScheme(), request.getServerName().toLowerCase(Locale.ROOT),
						Integer.toString(request.getServerPort()), request.getRequestURI(),
						Objects.requireNonNullElse(request.getQueryString(), ""), Digests.of(identity(request))));
		Set<String> names = new TreeSet<>();
		request.getHeaderNames().asIterator().forEachRemaining((name) -> names.add(name.toLowerCase(Locale.ROOT)));
		names.removeIf(this.ignored::contains);
		return digest(parts, names, request);
	}

	/**
	 * The key of the variant that a request wants. It is the request's own unless the
	 * response varies by a header that this leaves out.
	 */
	String variantOf(String key, Collection<String> vary, HttpServletRequest request) {
		List<String> names = vary.stream().filter(this.ignored::contains).toList();
		return names.isEmpty() ? key : digest(new ArrayList<>(List.of(key)), names, request);
	}

	private static String digest(List<String> parts, Collection<String> headers, HttpServletRequest request) {
		for (String name : headers) {
			List<String> values = Collections.list(request.getHeaders(name));
			parts.add(name + ":" + values.size());
			parts.addAll(values);
		}
		return Digests.of(parts);
	}

	private static List<String> identity(HttpServletRequest request) {
		List<String> parts = new ArrayList<>();
		Principal principal = request.getUserPrincipal();
		if (principal != null) {
			parts.add("principal:" + principal.getName());
		}
		if (request.getRemoteUser() != null) {
			parts.add("user:" + request.getRemoteUser());
		}
		if (request.getAttribute(CERTIFICATES) instanceof X509Certificate[] chain && chain.length > 0) {
			parts.add("certificate:" + Digests.of(chain[0].getSignature()));
		}
		if (SECURITY_PRESENT) {
			Security.describe(principal, parts);
		}
		return parts;
	}

	private static final class Security {

		static void describe(@Nullable Principal principal, List<String> parts) {
			Authentication authentication = (principal instanceof Authentication own) ? own
					: SecurityContextHolder.getContext().getAuthentication();
			if (authentication != null && !(authentication instanceof AnonymousAuthenticationToken)) {
				parts.add("name:" + authentication.getName());
				authentication.getAuthorities()
					.stream()
					.map((authority) -> "authority:" + authority.getAuthority())
					.sorted()
					.forEach(parts::add);
			}
		}

	}

}
