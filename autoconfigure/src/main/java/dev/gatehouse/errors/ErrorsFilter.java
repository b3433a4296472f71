package dev.gatehouse.errors;

import jakarta.servlet.Filter;

/**
 * The filter of the {@code errors} stage, which sees first, async and error dispatches. A
 * bean of this type replaces the default.
 */
@FunctionalInterface
public interface ErrorsFilter extends Filter {

}
