package dev.gatehouse.ratelimit;

import jakarta.servlet.Filter;

/**
 * The filter of the {@code rate-limit} stage, which runs before authentication. A bean of
 * this type replaces the default.
 */
@FunctionalInterface
public interface RateLimitFilter extends Filter {

}
