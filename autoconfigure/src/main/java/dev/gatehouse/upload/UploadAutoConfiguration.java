package dev.gatehouse.upload;

import jakarta.servlet.MultipartConfigElement;

import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;

import dev.gatehouse.Stage;
import dev.gatehouse.internal.advice.SettingsAdvisor;
import dev.gatehouse.internal.body.BodyRefusals;
import dev.gatehouse.internal.body.ContentConfiguration;
import dev.gatehouse.internal.body.ContentFilter;
import dev.gatehouse.internal.body.InputSettings;
import dev.gatehouse.internal.body.ServerLimits;
import dev.gatehouse.internal.route.Routes;
import dev.gatehouse.internal.stage.ConditionalOnGatehouse;
import dev.gatehouse.internal.stage.ConditionalOnStage;
import dev.gatehouse.internal.stage.GatehouseAutoConfiguration;
import dev.gatehouse.internal.stage.StageRegistration;

/**
 * {@link EnableAutoConfiguration Auto-configuration} for the {@code upload} stage.
 */
@AutoConfiguration(after = GatehouseAutoConfiguration.class)
@ConditionalOnGatehouse
@ConditionalOnStage(Stage.UPLOAD)
@EnableConfigurationProperties(UploadProperties.class)
@Import(ContentConfiguration.class)
public final class UploadAutoConfiguration {

	UploadAutoConfiguration() {
	}

	@Bean
	@ConditionalOnMissingBean
	UploadFilter gatehouseUploadFilter(UploadProperties properties, Routes routes, BodyRefusals refusals,
			SettingsAdvisor advice, ObjectProvider<MultipartConfigElement> config, ApplicationContext context) {
		BootMultipart boot = BootMultipart.of(config.getIfUnique(), context.getEnvironment());
		ServerLimits server = ServerLimits.of(context.getEnvironment());
		return new DefaultUploadFilter(
				routes.compile(properties, (merged, settings) -> UploadRules.compile(merged,
						new InputSettings(Stage.UPLOAD, settings, advice), boot, server, context.getClassLoader())),
				refusals, advice.isReportOnly());
	}

	@Bean
	StageRegistration gatehouseUploadRegistration(UploadFilter filter) {
		return ContentFilter.registration(Stage.UPLOAD, filter);
	}

}
