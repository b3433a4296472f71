package dev.gatehouse.timeout;

import jakarta.servlet.Filter;

/**
 * The filter of the {@code timeout} stage. A bean of this type replaces the default. It
 * sees each request's first dispatch, its asynchronous dispatches and its forwards.
 */
@FunctionalInterface
public interface TimeoutFilter extends Filter {

}
