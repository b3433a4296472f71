package dev.gatehouse.internal.redis;

import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;

import dev.gatehouse.internal.ConditionalOnGatehouse;
import dev.gatehouse.internal.GatehouseAutoConfiguration;

/**
 * {@link EnableAutoConfiguration Auto-configuration} for the redis package.
 */
@AutoConfiguration(after = GatehouseAutoConfiguration.class)
@ConditionalOnGatehouse
public final class GatehouseRedisAutoConfiguration {

	GatehouseRedisAutoConfiguration() {
	}

}
