package dev.gatehouse.sanitize;

import tools.jackson.databind.JacksonModule;

import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;

import dev.gatehouse.internal.ConditionalOnGatehouse;
import dev.gatehouse.internal.GatehouseAutoConfiguration;
import dev.gatehouse.internal.body.FormBinding;
import dev.gatehouse.internal.body.FormBindingInstaller;

/**
 * {@link EnableAutoConfiguration Auto-configuration} for {@link Clean @Clean}.
 */
@AutoConfiguration(after = GatehouseAutoConfiguration.class)
@ConditionalOnGatehouse
@Import(FormBindingInstaller.class)
public final class SanitizeAutoConfiguration {

	SanitizeAutoConfiguration() {
	}

	@Bean
	FormBinding gatehouseFormCleaning() {
		return new FormCleaning();
	}

	@Bean
	HandlerCleaning gatehouseHandlerCleaning(ApplicationContext context) {
		return new HandlerCleaning(context);
	}

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnClass(name = "tools.jackson.databind.JacksonModule")
	static class JacksonConfiguration {

		@Bean
		JacksonModule gatehouseCleaningModule() {
			return new CleaningModule();
		}

	}

}
