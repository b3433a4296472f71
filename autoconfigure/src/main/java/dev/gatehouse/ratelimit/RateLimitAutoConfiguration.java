package dev.gatehouse.ratelimit;

import java.util.List;

import io.micrometer.core.instrument.binder.MeterBinder;

import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.health.autoconfigure.contributor.ConditionalOnEnabledHealthIndicator;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

import dev.gatehouse.Stage;
import dev.gatehouse.internal.advice.SettingsAdvisor;
import dev.gatehouse.internal.problem.Problems;
import dev.gatehouse.internal.route.HandlerAnnotations;
import dev.gatehouse.internal.route.HealthProbes;
import dev.gatehouse.internal.route.Routes;
import dev.gatehouse.internal.route.Selectors;
import dev.gatehouse.internal.settings.Section;
import dev.gatehouse.internal.settings.Settings;
import dev.gatehouse.internal.stage.ConditionalOnGatehouse;
import dev.gatehouse.internal.stage.ConditionalOnStage;
import dev.gatehouse.internal.stage.ExposedHeaders;
import dev.gatehouse.internal.stage.GatehouseAutoConfiguration;
import dev.gatehouse.internal.stage.HandlerArgument;
import dev.gatehouse.internal.stage.StageRegistration;

/**
 * {@link EnableAutoConfiguration Auto-configuration} for the {@code rate-limit} and
 * {@code user-rate-limit} stages.
 */
@AutoConfiguration(after = GatehouseAutoConfiguration.class)
@ConditionalOnGatehouse
public final class RateLimitAutoConfiguration {

	RateLimitAutoConfiguration() {
	}

	// These two stay when the stage is off, so that code which uses them still runs.

	@Bean
	RateLimits gatehouseRateLimits(ObjectProvider<RateLimiter> limiter) {
		return new RateLimits(limiter.getIfAvailable());
	}

	@Bean
	HandlerArgument<Quota> gatehouseQuotaArgument() {
		return new HandlerArgument<>(Quota.class,
				(request) -> new Quota(List.copyOf(RequestQuotas.of(request).checks)));
	}

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnStage(Stage.RATE_LIMIT)
	@EnableConfigurationProperties(RateLimitProperties.class)
	static class Stages {

		@Bean
		DecisionsByPolicy gatehouseRateLimitDecisions() {
			return new DecisionsByPolicy();
		}

		@Bean
		RateLimiter gatehouseLimiter(RateLimitProperties properties, ApplicationContext context, Selectors selectors,
				Routes routes, HandlerAnnotations annotations, HealthProbes probes, Problems problems,
				SettingsAdvisor advice, DecisionsByPolicy counts) {
			Settings settings = new Settings(context.getEnvironment(), Section.prefixOf(RateLimitProperties.class));
			QuotaChecker checker = QuotaChecker.of(properties, settings, context);
			PolicyCompiler compiler = new PolicyCompiler(properties, settings, selectors, context, counts,
					checker.store instanceof ApplicationQuotaStore);
			return new RateLimiter(new Policies(properties, compiler, routes, annotations, probes), checker, problems,
					advice);
		}

		@Bean
		ExposedHeaders gatehouseRateLimitExposedHeaders(RateLimiter limiter) {
			List<PolicySet> sets = limiter.policies.sets.values();
			return new ExposedHeaders(
					sets.stream().flatMap((set) -> set.headers().names().stream()).distinct().toList());
		}

		@Bean
		@ConditionalOnMissingBean
		RateLimitFilter gatehouseRateLimitFilter(RateLimiter limiter, ApplicationContext context) {
			return new DefaultRateLimitFilter(limiter, context);
		}

		@Bean
		StageRegistration gatehouseRateLimitRegistration(RateLimitFilter filter) {
			return new StageRegistration(Stage.RATE_LIMIT, filter);
		}

		@Bean
		@ConditionalOnMissingBean
		UserRateLimitFilter gatehouseUserRateLimitFilter(RateLimiter limiter) {
			return new DefaultUserRateLimitFilter(limiter);
		}

		@Bean
		StageRegistration gatehouseUserRateLimitRegistration(UserRateLimitFilter filter) {
			return new StageRegistration(Stage.USER_RATE_LIMIT, filter);
		}

	}

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnStage(Stage.RATE_LIMIT)
	@ConditionalOnClass(MeterBinder.class)
	static class Metrics {

		@Bean
		RateLimitMetrics gatehouseRateLimitMetrics(DecisionsByPolicy counts, RateLimiter limiter) {
			return new RateLimitMetrics(counts, limiter.checker.memory);
		}

	}

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnStage(Stage.RATE_LIMIT)
	@ConditionalOnClass(HealthIndicator.class)
	@ConditionalOnProperty(name = "gatehouse.rate-limit.store", havingValue = "redis")
	static class Health {

		@Bean
		@ConditionalOnEnabledHealthIndicator("gatehouse-rate-limit")
		@ConditionalOnMissingBean(name = "gatehouseRateLimitHealthIndicator")
		RateLimitHealthIndicator gatehouseRateLimitHealthIndicator(RateLimiter limiter) {
			return new RateLimitHealthIndicator(limiter);
		}

	}

}
