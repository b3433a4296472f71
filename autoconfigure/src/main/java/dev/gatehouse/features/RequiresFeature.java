package dev.gatehouse.features;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Answers 404 for a handler method, or for every handler of a controller, while a feature
 * is off for the request. Where both carry it, both features must be on.
 */
@Target({ ElementType.TYPE, ElementType.METHOD })
@Retention(RetentionPolicy.RUNTIME)
@Documented
public @interface RequiresFeature {

	/**
	 * The feature's name. An unknown one stops start-up.
	 * @return the name
	 */
	String value();

}
