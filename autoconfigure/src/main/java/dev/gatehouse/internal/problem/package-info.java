/**
 * The one way in which an error is answered. Not API.
 */
@NullMarked
package dev.gatehouse.internal.problem;

import org.jspecify.annotations.NullMarked;
