package dev.gatehouse.cache;

import jakarta.servlet.Filter;

/**
 * The filter of the {@code cache} stage. A bean of this type replaces the default. It
 * runs inside every filter that is mapped by URL, on all dispatches but those for errors.
 */
@FunctionalInterface
public interface ResponseCacheFilter extends Filter {

}
