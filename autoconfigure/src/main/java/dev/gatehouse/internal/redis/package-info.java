/**
 * The application's Redis, behind one deadline and a circuit breaker, for the stages that
 * share state between instances.
 */
@NullMarked
package dev.gatehouse.internal.redis;

import org.jspecify.annotations.NullMarked;
