package dev.gatehouse.cache;

/**
 * Evicts cached responses. There is a bean of this type even while the stage is off.
 */
@FunctionalInterface
public interface ResponseCache {

	/**
	 * Evict the responses for some paths, whatever their query, host and user. With
	 * Redis, a pattern with a wildcard scans the database, and evicts everything under
	 * the segments before the first wildcard.
	 * @param pathPattern a path pattern within the context path, such as
	 * {@code /catalog/**}
	 * @return false if Redis is unavailable, so that they may remain until they expire
	 * @throws IllegalArgumentException if the pattern is malformed
	 */
	boolean evict(String pathPattern);

}
