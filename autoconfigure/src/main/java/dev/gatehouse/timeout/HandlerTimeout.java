package dev.gatehouse.timeout;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Gives a handler method, or each handler of a controller, a deadline in place of
 * {@code gatehouse.timeout.after}.
 */
@Target({ ElementType.TYPE, ElementType.METHOD })
@Retention(RetentionPolicy.RUNTIME)
@Documented
public @interface HandlerTimeout {

	/**
	 * How long the handler may take, such as {@code "500ms"} or
	 * {@code "${reports.timeout}"}. A bare number is seconds, and {@code "0"} means no
	 * deadline.
	 * @return the duration
	 */
	String value();

}
