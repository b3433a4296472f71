package dev.gatehouse.cache;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Caches the successful GET responses of a handler method, or of each handler of a
 * controller, in place of a route's {@code cache.ttl} and {@code cache.per-user}.
 */
@Target({ ElementType.TYPE, ElementType.METHOD })
@Retention(RetentionPolicy.RUNTIME)
@Documented
public @interface CachedResponse {

	/**
	 * How long a response is kept, such as {@code "5m"} or {@code "${catalog.ttl}"}. A
	 * bare number is seconds, and {@code "0"} means not at all.
	 * @return the duration
	 */
	String value();

	/**
	 * Whether requests with credentials, cookies or a principal are cached too,
	 * separately for each user.
	 * @return false if they always reach the handler
	 */
	boolean perUser() default false;

}
