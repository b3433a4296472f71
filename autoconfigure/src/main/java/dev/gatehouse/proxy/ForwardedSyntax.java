package dev.gatehouse.proxy;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Enumeration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

import org.jspecify.annotations.Nullable;

/**
 * Splits forwarded headers from the right. The left is the client's to write, and nothing
 * there, not even an open quote, may change how the proxies' part is read.
 */
final class ForwardedSyntax {

	/** No real chain of proxies is longer. */
	static final int MAX_HOPS = 32;

	private ForwardedSyntax() {
	}

	/**
	 * The members of a list over all its header lines, the last first.
	 */
	static List<String> members(@Nullable Enumeration<String> lines) {
		if (lines == null || !lines.hasMoreElements()) {
			return List.of();
		}
		String first = lines.nextElement();
		return split(lines.hasMoreElements() ? first + "," + String.join(",", Collections.list(lines)) : first, ',');
	}

	static List<String> split(String text, char separator) {
		List<String> members = new ArrayList<>(2);
		boolean quoted = false;
		int end = text.length();
		for (int i = end - 1; i >= -1 && members.size() < MAX_HOPS; i--) {
			if (i < 0 || (!quoted && text.charAt(i) == separator)) {
				String member = text.substring(i + 1, end).strip();
				if (!member.isEmpty()) {
					members.add(member);
				}
				end = i;
			}
			else if (text.charAt(i) == '"' && !(quoted && i > 0 && text.charAt(i - 1) == '\\')) {
				quoted = !quoted;
			}
		}
		return members;
	}

	/**
	 * Read one element of an RFC 7239 {@code Forwarded} header.
	 */
	static ForwardedHop element(String element) {
		Map<String, String> pairs = new HashMap<>();
		for (String pair : split(element, ';')) {
			int equals = pair.indexOf('=');
			if (equals < 1 || pairs.put(pair.substring(0, equals).strip().toLowerCase(Locale.ROOT),
					unquote(pair.substring(equals + 1).strip())) != null) {
				return ForwardedHop.UNKNOWN;
			}
		}
		return ForwardedHop.of(pairs.get("for"), pairs.get("proto"), pairs.get("host"));
	}

	static String unquote(String value) {
		return (value.length() > 1 && value.startsWith("\"") && value.endsWith("\""))
				? value.substring(1, value.length() - 1) : value;
	}

}
