package dev.gatehouse.diagnostics;

import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.actuate.autoconfigure.endpoint.condition.ConditionalOnAvailableEndpoint;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

import dev.gatehouse.internal.advice.SettingsAdvisor;
import dev.gatehouse.internal.route.Routes;
import dev.gatehouse.internal.stage.ConditionalOnGatehouse;
import dev.gatehouse.internal.stage.GatehouseAutoConfiguration;
import dev.gatehouse.internal.stage.GatehouseRegistration;

/**
 * {@link EnableAutoConfiguration Auto-configuration} for the start-up summary, the
 * Actuator endpoint and the pipeline's measurements.
 */
@AutoConfiguration(after = GatehouseAutoConfiguration.class)
@ConditionalOnGatehouse
public final class DiagnosticsAutoConfiguration {

	static final String ENABLED = "gatehouse.diagnostics.enabled";

	DiagnosticsAutoConfiguration() {
	}

	/**
	 * Always there, since it also warns of rules that do not protect.
	 */
	@Bean
	StartupSummary gatehouseStartupSummary(ApplicationContext context) {
		return new StartupSummary(context);
	}

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnProperty(name = ENABLED, matchIfMissing = true)
	@EnableConfigurationProperties(DiagnosticsProperties.class)
	static class RegistrationsConfiguration {

		@Bean
		DiagnosticsRegistrations gatehouseDiagnosticsRegistrations(DiagnosticsProperties properties, Routes routes,
				ApplicationContext context, ObjectProvider<PipelineRecorder> recorder) {
			return new DiagnosticsRegistrations(properties, routes, context, recorder.getIfAvailable());
		}

		@Bean
		GatehouseRegistration gatehouseDiagnosticsRegistration(DiagnosticsRegistrations registrations) {
			return registrations.filter();
		}

	}

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnProperty(name = ENABLED, matchIfMissing = true)
	@ConditionalOnClass(name = "org.springframework.security.web.FilterChainProxy")
	static class SecurityConfiguration {

		@Bean
		GatehouseRegistration gatehouseAuthTimingStartRegistration(DiagnosticsRegistrations registrations) {
			return registrations.securityBoundary(true);
		}

		@Bean
		GatehouseRegistration gatehouseAuthTimingEndRegistration(DiagnosticsRegistrations registrations) {
			return registrations.securityBoundary(false);
		}

	}

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnProperty(name = ENABLED, matchIfMissing = true)
	@ConditionalOnClass(name = "io.micrometer.core.instrument.binder.MeterBinder")
	static class MetersConfiguration {

		@Bean
		PipelineMeters gatehousePipelineMeters() {
			return new PipelineMeters();
		}

	}

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnProperty(name = ENABLED, matchIfMissing = true)
	@ConditionalOnClass(
			name = "org.springframework.boot.actuate.autoconfigure.endpoint.condition.ConditionalOnAvailableEndpoint")
	static class EndpointConfiguration {

		@Bean
		@ConditionalOnAvailableEndpoint
		GatehouseEndpoint gatehouseEndpoint(ApplicationContext context, Routes routes, SettingsAdvisor advice) {
			return new GatehouseEndpoint(context, routes, advice);
		}

	}

}
