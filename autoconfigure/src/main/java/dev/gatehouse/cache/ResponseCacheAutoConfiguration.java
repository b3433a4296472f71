package dev.gatehouse.cache;

import java.util.function.Supplier;

import io.micrometer.core.instrument.binder.MeterBinder;
import jakarta.servlet.DispatcherType;
import org.jspecify.annotations.Nullable;

import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Role;
import org.springframework.core.env.Environment;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.web.util.pattern.PathPattern;

import dev.gatehouse.Stage;
import dev.gatehouse.internal.route.HandlerAnnotations;
import dev.gatehouse.internal.route.Routes;
import dev.gatehouse.internal.stage.ConditionalOnGatehouse;
import dev.gatehouse.internal.stage.ConditionalOnStage;
import dev.gatehouse.internal.stage.GatehouseAutoConfiguration;
import dev.gatehouse.internal.stage.GatehouseRegistration;
import dev.gatehouse.internal.stage.StageRegistration;

/**
 * {@link EnableAutoConfiguration Auto-configuration} for the {@code cache} stage.
 */
@AutoConfiguration(after = GatehouseAutoConfiguration.class)
@ConditionalOnGatehouse
@EnableConfigurationProperties(ResponseCacheProperties.class)
public final class ResponseCacheAutoConfiguration {

	ResponseCacheAutoConfiguration() {
	}

	@Bean
	@ConditionalOnMissingBean
	ResponseCache gatehouseResponseCache(ObjectProvider<SharedCacheState> storage) {
		Supplier<@Nullable SharedCacheState> available = SingletonSupplier.of(storage::getIfAvailable);
		return (pathPattern) -> {
			PathPattern pattern = CachePaths.pattern(pathPattern);
			SharedCacheState found = available.get();
			return found == null || found.evict(pattern);
		};
	}

	@Bean
	@ConditionalOnStage(Stage.CACHE)
	SharedCacheState gatehouseCacheStorage(ResponseCacheProperties properties, ApplicationContext context) {
		return new SharedCacheState(properties, context);
	}

	@Bean
	@ConditionalOnStage(Stage.CACHE)
	@ConditionalOnMissingBean
	ResponseCacheFilter gatehouseResponseCacheFilter(ResponseCacheProperties properties, Routes routes,
			HandlerAnnotations annotations, SharedCacheState storage, Environment environment) {
		return new DefaultResponseCacheFilter(
				new CachePolicies(properties, routes, annotations, environment, storage::open), storage);
	}

	@Bean
	@ConditionalOnStage(Stage.CACHE)
	StageRegistration gatehouseCacheRegistration(ResponseCacheFilter filter) {
		StageRegistration registration = new StageRegistration(Stage.CACHE, filter, DispatcherType.ASYNC,
				DispatcherType.FORWARD, DispatcherType.INCLUDE);
		// Filters mapped by servlet name follow all those mapped by URL, even ones of the
		// same order. So what is stored is the handler's own work, and a hit passes them.
		registration.addServletNames("*");
		return registration;
	}

	@Bean
	@ConditionalOnStage(Stage.CACHE)
	GatehouseRegistration gatehouseCacheStoringRegistration(SharedCacheState storage) {
		return new GatehouseRegistration("cache-storing", DefaultResponseCacheFilter.storingAfterFilters(storage),
				Stage.PROXY.getOrder() - 1, DispatcherType.REQUEST, DispatcherType.ASYNC);
	}

	@Bean
	@ConditionalOnStage(Stage.CACHE)
	CacheHandlerAdapter gatehouseCacheHandlerAdapter() {
		return new CacheHandlerAdapter();
	}

	@Bean
	@Role(BeanDefinition.ROLE_INFRASTRUCTURE)
	@ConditionalOnStage(Stage.CACHE)
	@ConditionalOnClass(name = "org.springframework.security.core.Authentication")
	static MethodSecurityWatch gatehouseMethodSecurityWatch() {
		return new MethodSecurityWatch();
	}

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnStage(Stage.CACHE)
	@ConditionalOnClass(MeterBinder.class)
	static class Metrics {

		@Bean
		CacheMetrics gatehouseCacheMetrics(SharedCacheState storage) {
			return new CacheMetrics(storage);
		}

	}

}
