/**
 * The {@code errors} stage, which gives every error the one shape.
 */
@NullMarked
package dev.gatehouse.errors;

import org.jspecify.annotations.NullMarked;
