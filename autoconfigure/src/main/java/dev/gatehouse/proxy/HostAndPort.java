package dev.gatehouse.proxy;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

import org.jspecify.annotations.Nullable;

import dev.gatehouse.internal.net.IpAddress;

/**
 * A host and port that are safe to put in a URL.
 *
 * @param name a host name or an address, in brackets if IPv6
 * @param port the port, or -1
 */
record HostAndPort(String name, int port) {

	private static final Pattern SYNTAX = Pattern.compile("(\\[[\\p{XDigit}:.]+]|[\\w.-]+)(?::(\\d+))?");

	static @Nullable HostAndPort parse(@Nullable String text) {
		Matcher parts = (text != null && text.length() <= 260) ? SYNTAX.matcher(text) : null;
		if (parts == null || !parts.matches()) {
			return null;
		}
		String name = parts.group(1).toLowerCase(Locale.ROOT);
		int port = parsePort(parts.group(2));
		boolean isHost = !name.startsWith("[") || IpAddress.parse(name) != null;
		return (isHost && (port > 0 || parts.group(2) == null)) ? new HostAndPort(name, port) : null;
	}

	static int parsePort(@Nullable String text) {
		if (text == null || text.isEmpty() || text.length() > 5
				|| !text.chars().allMatch((c) -> c >= '0' && c <= '9')) {
			return -1;
		}
		int port = Integer.parseInt(text);
		return (port > 0 && port <= 65535) ? port : -1;
	}

}
