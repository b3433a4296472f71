/**
 * The {@code cache} stage: stored responses, and ETags for small ones.
 */
@NullMarked
package dev.gatehouse.cache;

import org.jspecify.annotations.NullMarked;
