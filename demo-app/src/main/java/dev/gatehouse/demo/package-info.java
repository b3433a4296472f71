/**
 * A small notes API behind the Gatehouse stack, with one package for each feature.
 */
@NullMarked
package dev.gatehouse.demo;

import org.jspecify.annotations.NullMarked;
