package dev.gatehouse.requestid;

import jakarta.servlet.Filter;

/**
 * The filter of the {@code request-id} stage. A bean of this type replaces the default,
 * and Gatehouse then knows no request IDs; to change only how they look, declare a
 * {@link RequestIdGenerator}.
 */
@FunctionalInterface
public interface RequestIdFilter extends Filter {

}
