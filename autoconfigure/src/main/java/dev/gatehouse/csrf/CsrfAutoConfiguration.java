package dev.gatehouse.csrf;

import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;

import dev.gatehouse.internal.ConditionalOnGatehouse;
import dev.gatehouse.internal.GatehouseAutoConfiguration;

/**
 * {@link EnableAutoConfiguration Auto-configuration} for the csrf package.
 */
@AutoConfiguration(after = GatehouseAutoConfiguration.class)
@ConditionalOnGatehouse
public final class CsrfAutoConfiguration {

	CsrfAutoConfiguration() {
	}

}
