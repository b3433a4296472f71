package dev.gatehouse.middleware;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.binder.MeterBinder;

import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Lazy;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.web.filter.UrlHandlerFilter;

import dev.gatehouse.internal.advice.SettingsAdvisor;
import dev.gatehouse.internal.problem.Problems;
import dev.gatehouse.internal.route.HandlerAnnotations;
import dev.gatehouse.internal.route.Selectors;
import dev.gatehouse.internal.stage.ConditionalOnGatehouse;
import dev.gatehouse.internal.stage.GatehouseAutoConfiguration;
import dev.gatehouse.internal.stage.MountedMiddleware;
import dev.gatehouse.internal.stage.PipelineStep;

/**
 * {@link EnableAutoConfiguration Auto-configuration} for the application's own
 * middleware.
 */
@AutoConfiguration(after = GatehouseAutoConfiguration.class)
@ConditionalOnGatehouse
public final class MiddlewareAutoConfiguration {

	MiddlewareAutoConfiguration() {
	}

	@Bean
	static MountsPostProcessor gatehouseMountsPostProcessor() {
		return new MountsPostProcessor();
	}

	@Bean
	Mounts gatehouseMounts(ObjectProvider<PipelineCustomizer> customizers, Selectors selectors,
			HandlerAnnotations annotations) {
		return new Mounts(customizers.orderedStream().toList(), selectors, annotations);
	}

	@Bean(MountsPostProcessor.MIDDLEWARE)
	@Lazy(false)
	MountedMiddleware gatehouseMountedMiddleware(Mounts mounts, Problems problems, SettingsAdvisor advice,
			ConfigurableListableBeanFactory beans) {
		MiddlewareProblemSender problemSender = new MiddlewareProblemSender(problems, advice.isReportOnly(),
				SingletonSupplier.of(() -> PipelineStep.all(beans)));
		for (MountPoint place : mounts.inOrder().map((mounted) -> mounted.place).distinct().toList()) {
			beans.registerSingleton("gatehouse-mounts-" + place.id(),
					MountPointFilter.at(place, mounts, problemSender));
		}
		return new MountedMiddleware(mounts.inOrder().map(MountedFilter::asStep).toList(),
				mounts.inOrder().anyMatch((mounted) -> mounted.delegate instanceof UrlHandlerFilter));
	}

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnClass(name = "io.micrometer.core.instrument.binder.MeterBinder")
	static class MetersConfiguration {

		@Bean
		MeterBinder gatehouseMiddlewareMeters(ObjectProvider<Mounts> mounts) {
			return (registry) -> mounts.getObject()
				.inOrder()
				.forEach((mounted) -> FunctionCounter
					.builder("gatehouse.middleware.failures", mounted.boundary, ErrorBoundary::failures)
					.description("Exceptions of the middleware's own, other than problems")
					.tags("middleware", mounted.mount.name, "optional", String.valueOf(mounted.mount.optional))
					.register(registry));
		}

	}

}
