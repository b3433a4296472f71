package dev.gatehouse.proxy;

import java.util.Locale;

import org.jspecify.annotations.Nullable;

import dev.gatehouse.internal.net.IpAddress;

/**
 * A host and port that are safe to put in a URL.
 *
 * @param name a host name or an address, in brackets if IPv6
 * @param port the port, or -1
 */
record Authority(String name, int port) {

	static @Nullable Authority parse(@Nullable String text) {
		if (text == null || text.length() > 260) {
			return null;
		}
		int colon = text.indexOf(':', text.indexOf(']') + 1);
		String name = (colon < 0) ? text : text.substring(0, colon);
		int port = (colon < 0) ? -1 : parsePort(text.substring(colon + 1));
		return (isHost(name) && (colon < 0 || port > 0)) ? new Authority(name.toLowerCase(Locale.ROOT), port) : null;
	}

	private static boolean isHost(String name) {
		if (name.startsWith("[")) {
			return name.indexOf('%') < 0 && IpAddress.parse(name) != null;
		}
		for (int i = 0; i < name.length(); i++) {
			char c = name.charAt(i);
			if (c > 127 || !(Character.isLetterOrDigit(c) || c == '.' || c == '-' || c == '_')) {
				return false;
			}
		}
		return !name.isEmpty();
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
