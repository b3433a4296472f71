package dev.gatehouse.internal.redis;

import org.jspecify.annotations.Nullable;

/**
 * Redis failed, was too slow, or is known to be down. Changes of state are logged where
 * they are seen, so callers need only fall back.
 */
public final class RedisUnavailableException extends RuntimeException {

	private static final long serialVersionUID = 1L;

	RedisUnavailableException(@Nullable Throwable cause) {
		// An outage throws one for every request, so there is no stack.
		super("Redis is unavailable", cause, false, false);
	}

}
