package dev.gatehouse.internal.redis;

import java.time.Duration;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

import dev.gatehouse.internal.settings.Global;
import dev.gatehouse.internal.settings.Section;

/**
 * How stages use the Redis that is configured under {@code spring.data.redis}.
 *
 * @param timeout Longest that a request waits for Redis, connecting included. A bare
 * number is milliseconds.
 * @param keyPrefix Start of every key. Instances with the same prefix share their state.
 * By default "gatehouse:" and the application's name.
 */
@Global
@ConfigurationProperties("gatehouse.redis")
record RedisProperties(@DefaultValue("100ms") Duration timeout, @Nullable String keyPrefix) implements Section {

}
