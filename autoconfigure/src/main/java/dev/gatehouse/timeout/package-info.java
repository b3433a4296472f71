/**
 * The {@code timeout} stage: deadlines for handlers, and their cancellation.
 */
@NullMarked
package dev.gatehouse.timeout;

import org.jspecify.annotations.NullMarked;
