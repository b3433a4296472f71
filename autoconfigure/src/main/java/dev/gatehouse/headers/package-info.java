/**
 * The {@code headers} stage: security headers on every response.
 */
@NullMarked
package dev.gatehouse.headers;

import org.jspecify.annotations.NullMarked;
