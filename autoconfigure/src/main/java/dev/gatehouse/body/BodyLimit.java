package dev.gatehouse.body;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Sets the limit on request bodies for a handler method, or for every method of a
 * controller. It replaces {@code gatehouse.body.limit} and any route's value, whether it
 * is higher or lower: <pre>
 * &#64;BodyLimit("20MB")
 * &#64;PostMapping("/imports")
 * void load(InputStream body) { ... }
 * </pre> For a multipart request it replaces {@code gatehouse.upload.max-request-size},
 * and {@code max-file-size} as well unless that has been set.
 */
@Target({ ElementType.TYPE, ElementType.METHOD })
@Retention(RetentionPolicy.RUNTIME)
@Documented
public @interface BodyLimit {

	/**
	 * The most bytes that a body may have once inflated, such as {@code 512KB}. It may
	 * hold <code>${...}</code> placeholders.
	 * @return the limit
	 */
	String value();

}
