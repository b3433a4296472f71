package dev.gatehouse.proxy;

import jakarta.servlet.Filter;

/**
 * The filter of the {@code proxy} stage. A bean of this type replaces the default. It
 * also sees async and error dispatches.
 */
@FunctionalInterface
public interface ProxyFilter extends Filter {

}
