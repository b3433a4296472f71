/**
 * Matches requests to routes, policies and annotated handlers. Not API.
 */
@NullMarked
package dev.gatehouse.internal.route;

import org.jspecify.annotations.NullMarked;
