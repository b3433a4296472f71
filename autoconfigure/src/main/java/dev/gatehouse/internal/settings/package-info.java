/**
 * Binds and checks settings at start-up. Not API.
 */
@NullMarked
package dev.gatehouse.internal.settings;

import org.jspecify.annotations.NullMarked;
