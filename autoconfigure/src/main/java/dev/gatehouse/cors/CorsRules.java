package dev.gatehouse.cors;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpHeaders;
import org.springframework.web.cors.CorsConfiguration;

import dev.gatehouse.internal.exchange.StageHeader;

/**
 * The CORS rules of one route.
 */
record CorsRules(CorsConfiguration configuration, StageHeader exposeHeaders) {

	CorsRules(CorsConfiguration configuration) {
		this(configuration, StageHeader.inList(HttpHeaders.ACCESS_CONTROL_EXPOSE_HEADERS,
				String.join(", ", list(configuration.getExposedHeaders()))));
	}

	/**
	 * The value that allows an origin, or {@code null} if the properties do not.
	 */
	@Nullable String checkOrigin(String origin) {
		if (list(this.configuration.getAllowedOrigins()).contains(origin)) {
			return origin;
		}
		return isWellFormed(origin) ? this.configuration.checkOrigin(origin) : null;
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

	boolean allowsCredentials() {
		return Boolean.TRUE.equals(this.configuration.getAllowCredentials());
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
