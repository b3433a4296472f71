/**
 * The {@code features} stage: switches, roll-outs and ramps.
 */
@NullMarked
package dev.gatehouse.features;

import org.jspecify.annotations.NullMarked;
