package dev.gatehouse.ratelimit;

import jakarta.servlet.Filter;

/**
 * The filter of the {@code user-rate-limit} stage, which runs after authentication. A
 * bean of this type replaces the default.
 */
@FunctionalInterface
public interface UserRateLimitFilter extends Filter {

}
