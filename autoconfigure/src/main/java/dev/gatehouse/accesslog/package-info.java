/**
 * The {@code access-log} stage: one log event for each request.
 */
@NullMarked
package dev.gatehouse.accesslog;

import org.jspecify.annotations.NullMarked;
