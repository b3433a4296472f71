package dev.gatehouse.accesslog;

import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.Stream;

/**
 * Hides credentials by the names they go under. It errs on the side of hiding.
 */
final class Redaction {

	static final String HIDDEN = "[REDACTED]";

	/** Sensitive wherever they stand in a name. */
	private static final List<String> FRAGMENTS = List.of("password", "passwd", "passphrase", "passcode", "secret",
			"token", "apikey", "accesskey", "privatekey", "authorization", "credential", "cookie", "session",
			"signature", "assertion", "samlresponse", "verifier", "jwt", "csrf", "xsrf", "cardnumber", "creditcard");

	/** Sensitive as a word of a name, as in {@code user_pwd}. */
	private static final Set<String> WORDS = Set.of("pwd", "pass", "pin", "otp", "totp", "auth", "sig", "cvv", "cvc",
			"ssn");

	/** Sensitive on their own, but not in {@code sort_key} or {@code zipCode}. */
	private static final Set<String> NAMES = Set.of("key", "code");

	private static final int MAX_NAME = 100;

	private final List<String> fragments;

	Redaction(List<String> moreNames) {
		this.fragments = Stream.concat(FRAGMENTS.stream(), moreNames.stream().map(Redaction::fold)).toList();
	}

	static String fold(String name) {
		StringBuilder folded = new StringBuilder(name.length());
		for (int i = 0; i < name.length(); i++) {
			if (Character.isLetterOrDigit(name.charAt(i))) {
				folded.append(Character.toLowerCase(name.charAt(i)));
			}
		}
		return folded.toString();
	}

	boolean isSensitive(String name) {
		String folded = fold(name);
		for (String fragment : this.fragments) {
			if (folded.contains(fragment)) {
				return true;
			}
		}
		int start = 0;
		for (int i = 0; i <= name.length(); i++) {
			boolean inWord = i < name.length() && Character.isLetter(name.charAt(i));
			if (!inWord || (i > start && Character.isUpperCase(name.charAt(i))
					&& Character.isLowerCase(name.charAt(i - 1)))) {
				String word = (i - start == 3 || i - start == 4) ? name.substring(start, i).toLowerCase(Locale.ROOT)
						: "";
				if (WORDS.contains(word)
						|| (NAMES.contains(word) && isBoundary(name, start - 1) && isBoundary(name, i))) {
					return true;
				}
				start = inWord ? i : i + 1;
			}
		}
		return false;
	}

	private static boolean isBoundary(String name, int index) {
		return index < 0 || index == name.length()
				|| !(Character.isLetterOrDigit(name.charAt(index)) || "_-".indexOf(name.charAt(index)) >= 0);
	}

	/**
	 * Redact the path parameters, query, fragment and user information of a URL or path.
	 */
	String url(String url) {
		int end = url.length();
		for (int i = end - 1; i >= 0; i--) {
			end = (url.charAt(i) == '?' || url.charAt(i) == '#') ? i : end;
		}
		String path = url.substring(0, end);
		int userInfo = endOfUserInfo(path);
		if (userInfo >= 0) {
			path = path.substring(0, path.indexOf("://") + 3) + HIDDEN + path.substring(userInfo);
		}
		int semicolon = path.indexOf(';');
		if (semicolon >= 0) {
			path = path.substring(0, semicolon) + pairs(path.substring(semicolon), ";");
		}
		return (end == url.length()) ? path : path + url.charAt(end) + pairs(url.substring(end + 1));
	}

	/**
	 * Redact a query string or form.
	 */
	String pairs(String text) {
		return pairs(text, "&");
	}

	private String pairs(String text, String separator) {
		StringJoiner result = new StringJoiner(separator);
		for (String pair : text.split(separator, -1)) {
			int equals = pair.indexOf('=');
			String name = (equals < 0) ? pair : pair.substring(0, equals);
			if (holdsCredential(name)) {
				result.add(HIDDEN);
			}
			else {
				boolean hide = equals >= 0
						&& (isSensitive(decode(name)) || holdsCredential(pair.substring(equals + 1)));
				result.add(hide ? name + "=" + HIDDEN : pair);
			}
		}
		return result.toString();
	}

	String value(String name, String value) {
		return (isSensitive(name) || holdsCredential(value)) ? HIDDEN : value;
	}

	/**
	 * Whether a value has a credential inside it, as a URL to return to or JSON in a
	 * string can.
	 */
	boolean holdsCredential(String value) {
		String text = decode(value);
		if (endOfUserInfo(text) >= 0) {
			return true;
		}
		for (int i = 0; i < text.length(); i++) {
			if ((text.charAt(i) == '=' || text.charAt(i) == ':') && isSensitive(nameBefore(text, i))) {
				return true;
			}
		}
		return false;
	}

	private static String nameBefore(String text, int index) {
		int end = index;
		while (end > 0 && "\"'\\ +\t\r\n".indexOf(text.charAt(end - 1)) >= 0) {
			end--;
		}
		int start = end;
		while (start > 0 && end - start < MAX_NAME && (Character.isLetterOrDigit(text.charAt(start - 1))
				|| "_-.[]".indexOf(text.charAt(start - 1)) >= 0)) {
			start--;
		}
		return text.substring(start, end);
	}

	private static int endOfUserInfo(String text) {
		int found = -1;
		int scheme = text.indexOf("://");
		for (int i = scheme + 3; scheme >= 0 && i < text.length() && "/?# ".indexOf(text.charAt(i)) < 0; i++) {
			found = (text.charAt(i) == '@') ? i : found;
		}
		return found;
	}

	/**
	 * Undo percent-encoding, several layers of it too, and leave bad escapes as they are.
	 */
	private static String decode(String text) {
		for (int layer = 0; layer < 4 && text.indexOf('%') >= 0; layer++) {
			ByteArrayOutputStream decoded = new ByteArrayOutputStream(text.length());
			byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
			for (int i = 0; i < bytes.length; i++) {
				if (bytes[i] == '%' && i + 2 < bytes.length && HexFormat.isHexDigit(bytes[i + 1])
						&& HexFormat.isHexDigit(bytes[i + 2])) {
					decoded.write(HexFormat.fromHexDigit(bytes[++i]) << 4 | HexFormat.fromHexDigit(bytes[++i]));
				}
				else {
					decoded.write(bytes[i]);
				}
			}
			text = decoded.toString(StandardCharsets.UTF_8);
		}
		return text;
	}

}
