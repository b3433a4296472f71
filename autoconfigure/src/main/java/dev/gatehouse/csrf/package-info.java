/**
 * The {@code csrf} stage: refuses unsafe requests that a browser marks as cross-origin.
 */
@NullMarked
package dev.gatehouse.csrf;

import org.jspecify.annotations.NullMarked;
