package dev.gatehouse.cache;

import java.time.Duration;

import org.jspecify.annotations.Nullable;

import org.springframework.web.util.pattern.PathPattern;

/**
 * Keeps responses. Each path has a generation, and a response counts only while the one
 * that it was looked up under lasts. Ending it evicts all of the path's variants in one
 * step, along with any that a handler is still making from older data.
 */
interface ResponseStore {

	Found find(String path, String key);

	/**
	 * Keep a response.
	 * @return false if its generation has ended, or the store failed
	 */
	boolean put(String path, String key, String generation, StoredResponse response, Duration ttl);

	boolean evict(String path);

	/**
	 * Evict at least the paths that match.
	 */
	boolean evictAll(PathPattern pattern);

	/**
	 * The result of a look-up.
	 *
	 * @param generation the path's generation, or {@code null} if the store failed
	 * @param response the response, if there is one
	 */
	record Found(@Nullable String generation, @Nullable StoredResponse response) {
	}

}
