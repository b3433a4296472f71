package dev.gatehouse.internal.response;

import org.springframework.util.StringUtils;

/**
 * Reads {@code Cache-Control}.
 */
public final class CacheDirectives {

	private CacheDirectives() {
	}

	/**
	 * Whether one line of the header has a directive, with or without an argument.
	 */
	public static boolean has(String line, String directive) {
		for (String member : StringUtils.tokenizeToStringArray(line, ",")) {
			int end = member.indexOf('=');
			if (directive.equalsIgnoreCase((end < 0) ? member : member.substring(0, end).strip())) {
				return true;
			}
		}
		return false;
	}

}
