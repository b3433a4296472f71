package dev.gatehouse.cache;

import java.nio.charset.StandardCharsets;
import java.util.StringJoiner;

import jakarta.servlet.http.HttpServletRequest;

import org.springframework.http.server.PathContainer;
import org.springframework.util.Assert;
import org.springframework.web.util.UriUtils;
import org.springframework.web.util.pattern.PathPattern;
import org.springframework.web.util.pattern.PathPatternParser;

import dev.gatehouse.internal.exchange.Exchange;

/**
 * Gives a path one spelling, so that a write evicts however the read was written. All but
 * letters, digits and {@code -._~/} is percent-encoded.
 */
final class CachePaths {

	private CachePaths() {
	}

	static String of(HttpServletRequest request) {
		return of(Exchange.of(request).getTarget().getPath());
	}

	static String of(PathContainer path) {
		StringBuilder text = new StringBuilder();
		for (PathContainer.Element element : path.elements()) {
			text.append((element instanceof PathContainer.PathSegment segment)
					? UriUtils.encode(segment.valueToMatch(), StandardCharsets.UTF_8) : "/");
		}
		return text.toString();
	}

	static PathPattern pattern(String pattern) {
		Assert.isTrue(pattern.startsWith("/"), () -> "The path pattern '" + pattern + "' must start with a slash");
		return PathPatternParser.defaultInstance.parse(pattern);
	}

	/**
	 * The path that a pattern's segments spell up to its first wildcard.
	 */
	static String literalPartOf(PathPattern pattern) {
		StringJoiner path = new StringJoiner("/");
		for (String segment : pattern.getPatternString().split("/", -1)) {
			if (segment.chars().anyMatch((c) -> c == '*' || c == '?' || c == '{')) {
				break;
			}
			path.add(UriUtils.encode(segment, StandardCharsets.UTF_8));
		}
		return path.toString();
	}

}
