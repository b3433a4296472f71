/**
 * The {@code auth} stage: tokens, API keys and roles from properties, on Spring Security.
 */
@NullMarked
package dev.gatehouse.auth;

import org.jspecify.annotations.NullMarked;
