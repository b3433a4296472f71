package dev.gatehouse.testing;

import java.lang.annotation.ElementType;
import java.lang.annotation.Inherited;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

import org.junit.jupiter.api.ClassTemplate;
import org.junit.jupiter.api.extension.ExtendWith;

/**
 * Runs a test class on Tomcat and on Jetty, each with and without a context path. Its
 * methods take the running {@link TestApp} as a parameter. To run fewer, name them:
 * {@code -Dwire=tomcat,jetty/ctx}.
 */
@Target(ElementType.TYPE)
@Retention(RetentionPolicy.RUNTIME)
@Inherited
@ClassTemplate
@ExtendWith(WireExtension.class)
public @interface WireTest {

	/**
	 * Controllers and configuration classes.
	 */
	Class<?>[] value() default {};

	String yaml() default "";

	Class<?>[] autoConfigure() default {};

	/**
	 * The other test classes that run on the same servers, each of which names this one
	 * in turn. The application then has the components, YAML and auto-configuration of
	 * them all, and stays up between them. Not for a test of something that happens once,
	 * of a meter's or a quota's absolute value, or that uses Redis or a JWK set, whose
	 * threads other tests expect to be gone.
	 */
	Class<?>[] sharedWith() default {};

}
