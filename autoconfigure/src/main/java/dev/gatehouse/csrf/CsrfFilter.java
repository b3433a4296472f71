package dev.gatehouse.csrf;

import jakarta.servlet.Filter;

/**
 * The filter of the {@code csrf} stage. A bean of this type replaces the default.
 */
@FunctionalInterface
public interface CsrfFilter extends Filter {

}
