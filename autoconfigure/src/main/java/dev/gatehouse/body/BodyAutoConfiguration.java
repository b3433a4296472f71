package dev.gatehouse.body;

import java.util.function.Function;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;

import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.core.env.Environment;
import org.springframework.util.Assert;
import org.springframework.util.unit.DataSize;
import org.springframework.web.method.HandlerMethod;

import dev.gatehouse.Stage;
import dev.gatehouse.internal.advice.SettingsAdvisor;
import dev.gatehouse.internal.body.BodyRefusals;
import dev.gatehouse.internal.body.ContentConfiguration;
import dev.gatehouse.internal.body.ContentFilter;
import dev.gatehouse.internal.body.FormBinding;
import dev.gatehouse.internal.body.FormBindingInstaller;
import dev.gatehouse.internal.body.InputSettings;
import dev.gatehouse.internal.body.ServerLimits;
import dev.gatehouse.internal.route.HandlerAnnotations;
import dev.gatehouse.internal.route.Routes;
import dev.gatehouse.internal.settings.Sizes;
import dev.gatehouse.internal.stage.ConditionalOnGatehouse;
import dev.gatehouse.internal.stage.ConditionalOnStage;
import dev.gatehouse.internal.stage.GatehouseAutoConfiguration;
import dev.gatehouse.internal.stage.GatehouseRegistration;
import dev.gatehouse.internal.stage.StageRegistration;

/**
 * {@link EnableAutoConfiguration Auto-configuration} for the {@code body} stage.
 */
@AutoConfiguration(after = GatehouseAutoConfiguration.class)
@ConditionalOnGatehouse
@ConditionalOnStage(Stage.BODY)
@EnableConfigurationProperties(BodyProperties.class)
@Import({ ContentConfiguration.class, FormBindingInstaller.class })
public final class BodyAutoConfiguration {

	BodyAutoConfiguration() {
	}

	@Bean
	@ConditionalOnMissingBean
	BodyFilter gatehouseBodyFilter(BodyProperties properties, Routes routes, HandlerAnnotations annotations,
			BodyRefusals refusals, SettingsAdvisor advice, Environment environment, ListableBeanFactory beans) {
		ServerLimits server = ServerLimits.of(environment);
		return new DefaultBodyFilter(
				routes.compile(properties,
						(merged, settings) -> BodyRules.compile(merged, new InputSettings(Stage.BODY, settings, advice),
								server, beans)),
				annotations.compile(BodyLimit.class, (limit, handler) -> bytes(limit, handler, environment)), refusals,
				advice.isReportOnly());
	}

	@Bean
	StageRegistration gatehouseBodyRegistration(BodyFilter filter) {
		return ContentFilter.registration(Stage.BODY, filter);
	}

	@Bean
	GatehouseRegistration gatehouseSlowClientRegistration(BodyFilter filter) {
		return new GatehouseRegistration("slow-clients", new SlowClientFilter(rulesOf(filter)),
				Stage.PROXY.getOrder() + 1, DispatcherType.REQUEST)
			.onlyIf(filter instanceof DefaultBodyFilter own && own.hasMinRate());
	}

	@Bean
	FormBinding gatehouseNestedForms(BodyFilter filter) {
		return new NestedForms(rulesOf(filter));
	}

	@Bean
	FormBinding gatehouseConstructionBudget(BodyFilter filter) {
		return new ConstructionBudget(rulesOf(filter));
	}

	private static Function<HttpServletRequest, @Nullable BodyRules> rulesOf(BodyFilter filter) {
		return (filter instanceof DefaultBodyFilter own) ? own::rulesFor : (request) -> null;
	}

	private static Long bytes(BodyLimit limit, HandlerMethod handler, Environment environment) {
		try {
			DataSize size = Sizes.parse(environment.resolveRequiredPlaceholders(limit.value()));
			Assert.isTrue(!size.isNegative(), "A limit cannot be negative");
			return size.toBytes();
		}
		catch (IllegalArgumentException ex) {
			throw new IllegalStateException("@BodyLimit(\"" + limit.value() + "\") on " + handler
					+ " is not a size. Write one such as \"512KB\" or \"20MB\".", ex);
		}
	}

}
