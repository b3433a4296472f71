package dev.gatehouse.cors;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpMethod;
import org.springframework.web.cors.CorsConfiguration;

import dev.gatehouse.internal.exchange.Header;

/**
 * The CORS rules of one route, with the headers that do not vary built ahead.
 */
final class CorsRules {

	private final CorsConfiguration configuration;

	private final Map<String, Header> listedOrigins = new HashMap<>();

	private final boolean allowsGet;

	private final boolean allowsPost;

	private final Header exposeHeaders;

	private final Header maxAge;

	CorsRules(CorsConfiguration configuration) {
		this.configuration = configuration;
		for (String origin : list(configuration.getAllowedOrigins())) {
			this.listedOrigins.put(origin, allow(origin));
		}
		this.allowsGet = checkMethod("GET") != null;
		this.allowsPost = checkMethod("POST") != null;
		this.exposeHeaders = Header.inList(HttpHeaders.ACCESS_CONTROL_EXPOSE_HEADERS,
				String.join(", ", list(configuration.getExposedHeaders())));
		this.maxAge = Header.of(HttpHeaders.ACCESS_CONTROL_MAX_AGE, String.valueOf(configuration.getMaxAge()));
	}

	static Header allow(String origin) {
		return Header.of(HttpHeaders.ACCESS_CONTROL_ALLOW_ORIGIN, origin);
	}

	/**
	 * The header that allows an origin, or {@code null} if the properties do not.
	 */
	@Nullable Header checkOrigin(String origin) {
		Header listed = this.listedOrigins.get(origin);
		if (listed != null) {
			return listed;
		}
		String allowed = isWellFormed(origin) ? this.configuration.checkOrigin(origin) : null;
		return (allowed != null) ? allow(allowed) : null;
	}

	/**
	 * A wildcard matches any text, and what it matches is sent back in a header.
	 */
	static boolean isWellFormed(String origin) {
		int host = origin.indexOf("://") + 3;
		for (int i = 0; i < origin.length(); i++) {
			char c = origin.charAt(i);
			if (c > 127 || !(Character.isLetterOrDigit(c) || ".-_:[]+".indexOf(c) >= 0 || (c == '/' && i < host))) {
				return false;
			}
		}
		return origin.length() <= 300 && (host > 3 || origin.equals("null"));
	}

	boolean allowsMethod(String method) {
		return method.equals("GET") ? this.allowsGet
				: method.equals("POST") ? this.allowsPost : checkMethod(method) != null;
	}

	@Nullable List<HttpMethod> checkMethod(String method) {
		return Header.isToken(method) ? this.configuration.checkHttpMethod(HttpMethod.valueOf(method)) : null;
	}

	/**
	 * The first of the headers that is not allowed, if any.
	 */
	@Nullable String firstRefused(List<String> headers) {
		return headers.stream()
			.filter((name) -> !Header.isToken(name) || this.configuration.checkHeaders(List.of(name)) == null)
			.findFirst()
			.orElse(null);
	}

	boolean allowsCredentials() {
		return Boolean.TRUE.equals(this.configuration.getAllowCredentials());
	}

	Header exposeHeaders() {
		return this.exposeHeaders;
	}

	Header maxAge() {
		return this.maxAge;
	}

	List<String> origins() {
		return Stream
			.concat(list(this.configuration.getAllowedOrigins()).stream(),
					list(this.configuration.getAllowedOriginPatterns()).stream())
			.toList();
	}

	Map<String, Object> describe() {
		return Map.of("allowedOrigins", origins(), "allowedMethods", list(this.configuration.getAllowedMethods()),
				"allowCredentials", allowsCredentials());
	}

	private static List<String> list(@Nullable List<String> values) {
		return (values != null) ? values : List.of();
	}

}
