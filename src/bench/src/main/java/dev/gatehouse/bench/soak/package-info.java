/**
 * Mixed traffic on a small heap while Redis comes and goes.
 */
@NullMarked
package dev.gatehouse.bench.soak;

import org.jspecify.annotations.NullMarked;
