package dev.gatehouse.auth;

import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;

import org.jspecify.annotations.Nullable;

import dev.gatehouse.internal.settings.Settings;

/**
 * The API keys under {@code gatehouse.auth.api-keys}.
 */
final class ConfiguredApiKeys {

	private final List<Listed> keys = new ArrayList<>();

	ConfiguredApiKeys(Map<String, AuthProperties.ApiKey> properties, Settings settings) {
		properties.forEach((name, key) -> {
			if (key.roles().stream().anyMatch(String::isBlank)) {
				throw settings.nested(name).invalid("roles", "A role's name is empty.", "Remove it, or name the role.");
			}
			this.keys.add(new Listed(parse(key.sha256(), settings.nested(name)),
					new ApiKeyOwner(name, Set.copyOf(key.roles()))));
		});
	}

	private byte[] parse(@Nullable String sha256, Settings settings) {
		// What is not a hash may well be the key itself, so it is never shown.
		if (sha256 == null || !sha256.strip().matches("\\p{XDigit}{64}")) {
			throw settings.invalidSecret("sha256", "An API key is given by its SHA-256 hash, as 64 hexadecimal digits.",
					"Use the output of: printf %s \"$KEY\" | sha256sum");
		}
		byte[] hash = HexFormat.of().parseHex(sha256.strip());
		if (Arrays.equals(hash, hash("")) || Arrays.equals(hash, hash("\n"))) {
			throw settings.invalidSecret("sha256", "This is the hash of an empty key.",
					"Hash the key again, and check that the variable that holds it is set.");
		}
		ApiKeyOwner other = find(hash);
		if (other != null) {
			throw settings.invalidSecret("sha256", "The key '" + other.name() + "' has the same hash.",
					"Give each name a key of its own.");
		}
		return hash;
	}

	/**
	 * Hash the bytes that a header arrived as.
	 */
	static byte[] hash(String key) {
		try {
			return MessageDigest.getInstance("SHA-256").digest(key.getBytes(StandardCharsets.ISO_8859_1));
		}
		catch (NoSuchAlgorithmException ex) {
			throw new IllegalStateException(ex);
		}
	}

	/**
	 * Compare with every key, so that the time taken tells nothing.
	 */
	@Nullable ApiKeyOwner find(byte[] hash) {
		ApiKeyOwner found = null;
		for (Listed key : this.keys) {
			if (MessageDigest.isEqual(key.hash, hash)) {
				found = key.owner;
			}
		}
		return found;
	}

	int size() {
		return this.keys.size();
	}

	private record Listed(byte[] hash, ApiKeyOwner owner) {
	}

}
