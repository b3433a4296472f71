package dev.gatehouse.addresses;

import java.util.HashMap;
import java.util.List;
import java.util.Map;

import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;

import dev.gatehouse.Stage;
import dev.gatehouse.internal.advice.SettingsAdvisor;
import dev.gatehouse.internal.net.AddressRanges;
import dev.gatehouse.internal.problem.Problems;
import dev.gatehouse.internal.route.Routes;
import dev.gatehouse.internal.stage.ConditionalOnGatehouse;
import dev.gatehouse.internal.stage.ConditionalOnStage;
import dev.gatehouse.internal.stage.GatehouseAutoConfiguration;
import dev.gatehouse.internal.stage.HiddenMethodConfiguration;
import dev.gatehouse.internal.stage.StageRegistration;

/**
 * {@link EnableAutoConfiguration Auto-configuration} for the {@code addresses} stage.
 *
 * @since 0.2.0
 */
@AutoConfiguration(after = GatehouseAutoConfiguration.class)
@ConditionalOnGatehouse
@ConditionalOnStage(Stage.ADDRESSES)
@EnableConfigurationProperties(AddressesProperties.class)
@Import(HiddenMethodConfiguration.class)
public final class AddressesAutoConfiguration {

	AddressesAutoConfiguration() {
	}

	@Bean
	@ConditionalOnMissingBean
	AddressesFilter gatehouseAddressesFilter(AddressesProperties properties, Routes routes, Problems problems,
			SettingsAdvisor advice) {
		// Routes inherit the global lists, which may be long.
		Map<List<String>, AddressRanges> parsed = new HashMap<>();
		return new DefaultAddressesFilter(
				routes.compile(properties, (merged, settings) -> AddressRule.of(merged, settings, parsed)), problems,
				advice);
	}

	@Bean
	StageRegistration gatehouseAddressesRegistration(AddressesFilter filter) {
		return new StageRegistration(Stage.ADDRESSES, filter);
	}

}
