package dev.gatehouse.headers;

import jakarta.servlet.Filter;

/**
 * The filter of the {@code headers} stage. A bean of this type replaces the default.
 */
@FunctionalInterface
public interface HeadersFilter extends Filter {

}
