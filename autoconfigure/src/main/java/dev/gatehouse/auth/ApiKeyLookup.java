package dev.gatehouse.auth;

import org.jspecify.annotations.Nullable;

import dev.gatehouse.ProblemException;

/**
 * Finds API keys that are kept somewhere other than in properties. Declare one bean of
 * this type; its answers are cached for {@code gatehouse.auth.api-key-cache.ttl}.
 */
@FunctionalInterface
public interface ApiKeyLookup {

	/**
	 * Find whom a key belongs to. An exception is answered with a 503, unless it is a
	 * {@link ProblemException}, which is sent as it is.
	 * @param sha256 the SHA-256 hash of the key that the client sent, as 64 lower-case
	 * hexadecimal digits
	 * @return the key's owner, or {@code null} if there is no such key
	 */
	@Nullable ApiKeyOwner find(String sha256);

}
