package dev.gatehouse.internal.settings;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a {@link Section} whose other keys are names that the user chooses.
 */
@Target(ElementType.TYPE)
@Retention(RetentionPolicy.RUNTIME)
public @interface NamedEntries {

	/**
	 * The record that describes the keys under each name.
	 */
	Class<? extends Record> value();

}
