/**
 * The application's own filters, mounted between the stages or attached to handlers.
 */
@NullMarked
package dev.gatehouse.middleware;

import org.jspecify.annotations.NullMarked;
