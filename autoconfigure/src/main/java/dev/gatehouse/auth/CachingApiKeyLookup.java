package dev.gatehouse.auth;

import java.time.Duration;
import java.util.function.LongSupplier;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import org.jspecify.annotations.Nullable;

import dev.gatehouse.internal.settings.Settings;

/**
 * Keeps the answers of an {@link ApiKeyLookup}. Unknown keys are kept apart, so that
 * guesses cannot push real keys out, and briefly, so that a new key soon works.
 */
final class CachingApiKeyLookup implements ApiKeyLookup {

	static final Duration UNKNOWN_TTL = Duration.ofSeconds(5);

	private static final int MAX_UNKNOWN = 1000;

	private final ApiKeyLookup lookup;

	private final Cache<String, ApiKeyOwner> known;

	private final Cache<String, Boolean> unknown;

	CachingApiKeyLookup(ApiKeyLookup lookup, AuthProperties.ApiKeyCache properties, Settings settings,
			LongSupplier nanoTime) {
		Duration ttl = properties.ttl();
		if (ttl.isNegative()) {
			throw settings.invalid("ttl", "The time is negative.", "Use a value such as 1m, or 0 for no cache.");
		}
		if (properties.maxKeys() < 1) {
			throw settings.invalid("max-keys", "The cache needs room for a key.",
					"Use a value such as 10000, or set ttl to 0 for no cache.");
		}
		this.lookup = lookup;
		this.known = cache(ttl, properties.maxKeys(), nanoTime);
		this.unknown = cache((ttl.compareTo(UNKNOWN_TTL) < 0) ? ttl : UNKNOWN_TTL, MAX_UNKNOWN, nanoTime);
	}

	private static <V> Cache<String, V> cache(Duration ttl, int size, LongSupplier nanoTime) {
		return Caffeine.newBuilder()
			.expireAfterWrite(ttl)
			.maximumSize(size)
			.ticker(nanoTime::getAsLong)
			.executor(Runnable::run)
			.build();
	}

	@Override
	public @Nullable ApiKeyOwner find(String sha256) {
		ApiKeyOwner owner = this.known.getIfPresent(sha256);
		if (owner != null || this.unknown.getIfPresent(sha256) != null) {
			return owner;
		}
		// Not in the cache's loader, whose lock a slow database would hold against
		// others.
		owner = this.lookup.find(sha256);
		if (owner != null) {
			this.known.put(sha256, owner);
		}
		else {
			this.unknown.put(sha256, true);
		}
		return owner;
	}

}
