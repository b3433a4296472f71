package dev.gatehouse.requestid;

import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;

import dev.gatehouse.internal.ConditionalOnGatehouse;
import dev.gatehouse.internal.GatehouseAutoConfiguration;

/**
 * {@link EnableAutoConfiguration Auto-configuration} for the requestid package.
 */
@AutoConfiguration(after = GatehouseAutoConfiguration.class)
@ConditionalOnGatehouse
public final class RequestIdAutoConfiguration {

	RequestIdAutoConfiguration() {
	}

}
