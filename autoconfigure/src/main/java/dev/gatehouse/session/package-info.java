/**
 * Safe defaults for the session cookie.
 */
@NullMarked
package dev.gatehouse.session;

import org.jspecify.annotations.NullMarked;
