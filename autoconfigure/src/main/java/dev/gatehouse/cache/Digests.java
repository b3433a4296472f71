package dev.gatehouse.cache;

import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.List;

/**
 * SHA-256, as text that is safe in a header or a Redis key.
 */
final class Digests {

	private Digests() {
	}

	static String of(byte[] bytes) {
		try {
			return Base64.getUrlEncoder()
				.withoutPadding()
				.encodeToString(MessageDigest.getInstance("SHA-256").digest(bytes));
		}
		catch (NoSuchAlgorithmException ex) {
			throw new IllegalStateException(ex);
		}
	}

	/**
	 * Each part goes in with its length, so that no text can pose as two parts.
	 */
	static String of(List<String> parts) {
		StringBuilder text = new StringBuilder(256);
		parts.forEach((part) -> text.append(part.length()).append(':').append(part));
		return of(text.toString().getBytes(StandardCharsets.UTF_8));
	}

}
