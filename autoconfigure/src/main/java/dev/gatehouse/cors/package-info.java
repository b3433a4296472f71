/**
 * The {@code cors} stage: preflights and the headers that let other origins read a
 * response.
 */
@NullMarked
package dev.gatehouse.cors;

import org.jspecify.annotations.NullMarked;
