/**
 * Measures Gatehouse from outside, as separate processes on loopback.
 */
@NullMarked
package dev.gatehouse.bench;

import org.jspecify.annotations.NullMarked;
