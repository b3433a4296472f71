package dev.gatehouse.accesslog;

import jakarta.servlet.Filter;

/**
 * The filter of the {@code access-log} stage. A bean of this type replaces the default.
 */
@FunctionalInterface
public interface AccessLogFilter extends Filter {

}
