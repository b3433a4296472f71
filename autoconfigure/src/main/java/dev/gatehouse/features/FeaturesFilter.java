package dev.gatehouse.features;

import jakarta.servlet.Filter;

/**
 * The filter of the {@code features} stage. A bean of this type replaces the default.
 */
@FunctionalInterface
public interface FeaturesFilter extends Filter {

}
