package dev.gatehouse.cors;

import jakarta.servlet.Filter;

/**
 * The filter of the {@code cors} stage. A bean of this type replaces the default.
 */
@FunctionalInterface
public interface CrossOriginFilter extends Filter {

}
