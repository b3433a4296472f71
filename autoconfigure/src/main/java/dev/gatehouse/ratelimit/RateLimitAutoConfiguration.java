package dev.gatehouse.ratelimit;

import io.micrometer.core.instrument.binder.MeterBinder;

import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;
import org.springframework.util.function.SingletonSupplier;

import dev.gatehouse.Stage;
import dev.gatehouse.internal.ConditionalOnGatehouse;
import dev.gatehouse.internal.ConditionalOnStage;
import dev.gatehouse.internal.GatehouseAutoConfiguration;
import dev.gatehouse.internal.HandlerArgument;
import dev.gatehouse.internal.StageRegistration;
import dev.gatehouse.internal.problem.Problems;
import dev.gatehouse.internal.route.HandlerAnnotations;
import dev.gatehouse.internal.route.HealthProbes;
import dev.gatehouse.internal.route.Routes;
import dev.gatehouse.internal.route.Selectors;
import dev.gatehouse.internal.settings.Section;
import dev.gatehouse.internal.settings.Settings;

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
	RateLimits gatehouseRateLimits(ObjectProvider<Limiter> limiter) {
		return new RateLimits(limiter.getIfAvailable());
	}

	@Bean
	HandlerArgument<Quota> gatehouseQuotaArgument() {
		return new HandlerArgument<>(Quota.class, Admission::quotaOf);
	}

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnStage(Stage.RATE_LIMIT)
	@EnableConfigurationProperties(RateLimitProperties.class)
	static class Stages {

		@Bean
		Limiter gatehouseLimiter(RateLimitProperties properties, Environment environment, ListableBeanFactory beans,
				Selectors selectors, Routes routes, HandlerAnnotations annotations, HealthProbes probes,
				Problems problems) {
			Settings settings = new Settings(environment, Section.prefixOf(RateLimitProperties.class));
			DecisionCounts counts = new DecisionCounts();
			PolicyCompiler compiler = new PolicyCompiler(properties, settings, selectors, beans, counts);
			return new Limiter(new Policies(properties, compiler, routes, annotations, probes),
					ledger(properties, settings, beans), counts, problems);
		}

		private static Ledger ledger(RateLimitProperties properties, Settings settings, ListableBeanFactory beans) {
			if (properties.maxKeys() < 10) {
				throw settings.invalid("max-keys", "Counts would be forgotten as soon as they were made.",
						"Allow at least 10. The default of 100000 suits most applications.");
			}
			MemoryStore memory = new MemoryStore(properties.maxKeys(), System::nanoTime);
			if (BeanFactoryUtils.beanNamesForTypeIncludingAncestors(beans, RateLimitStore.class, true,
					false).length > 0) {
				return new Ledger(SingletonSupplier.of(() -> beans.getBean(RateLimitStore.class)), memory);
			}
			return new Ledger(() -> memory, memory);
		}

		@Bean
		@ConditionalOnMissingBean
		RateLimitFilter gatehouseRateLimitFilter(Limiter limiter) {
			return new DefaultRateLimitFilter(limiter);
		}

		@Bean
		StageRegistration gatehouseRateLimitRegistration(RateLimitFilter filter) {
			return new StageRegistration(Stage.RATE_LIMIT, filter);
		}

		@Bean
		@ConditionalOnMissingBean
		UserRateLimitFilter gatehouseUserRateLimitFilter(Limiter limiter) {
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
		RateLimitMetrics gatehouseRateLimitMetrics(Limiter limiter) {
			return new RateLimitMetrics(limiter.counts(), limiter.ledger());
		}

	}

}
