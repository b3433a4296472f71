/**
 * The {@code rate-limit} and {@code user-rate-limit} stages: quotas for each client, kept
 * in memory or shared through Redis.
 */
@NullMarked
package dev.gatehouse.ratelimit;

import org.jspecify.annotations.NullMarked;
