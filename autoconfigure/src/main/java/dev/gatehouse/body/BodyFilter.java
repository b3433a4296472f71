package dev.gatehouse.body;

import jakarta.servlet.Filter;

/**
 * The filter of the {@code body} stage. A bean of this type replaces the default.
 */
@FunctionalInterface
public interface BodyFilter extends Filter {

}
