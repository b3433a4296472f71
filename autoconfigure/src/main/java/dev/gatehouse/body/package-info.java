/**
 * The {@code body} stage: limits, decodes and checks request bodies.
 */
@NullMarked
package dev.gatehouse.body;

import org.jspecify.annotations.NullMarked;
