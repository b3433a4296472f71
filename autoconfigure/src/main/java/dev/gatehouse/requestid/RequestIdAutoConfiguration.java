package dev.gatehouse.requestid;

import java.util.List;

import io.micrometer.context.ContextRegistry;
import jakarta.servlet.DispatcherType;

import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.restclient.RestClientCustomizer;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Fallback;
import org.springframework.core.task.TaskDecorator;

import dev.gatehouse.Stage;
import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.exchange.StageHeader;
import dev.gatehouse.internal.route.Routes;
import dev.gatehouse.internal.stage.ConditionalOnGatehouse;
import dev.gatehouse.internal.stage.ConditionalOnStage;
import dev.gatehouse.internal.stage.ExposedHeaders;
import dev.gatehouse.internal.stage.GatehouseAutoConfiguration;
import dev.gatehouse.internal.stage.HandlerArgument;
import dev.gatehouse.internal.stage.StageRegistration;

/**
 * {@link EnableAutoConfiguration Auto-configuration} for the {@code request-id} stage.
 */
@AutoConfiguration(after = GatehouseAutoConfiguration.class)
@ConditionalOnGatehouse
@ConditionalOnStage(Stage.REQUEST_ID)
@EnableConfigurationProperties(RequestIdProperties.class)
public final class RequestIdAutoConfiguration {

	RequestIdAutoConfiguration() {
	}

	@Bean
	@ConditionalOnMissingBean
	RequestIdFilter gatehouseRequestIdFilter(RequestIdProperties properties, Routes routes,
			ObjectProvider<RequestIdGenerator> generator) {
		return new DefaultRequestIdFilter(routes.compile(properties, (routeProperties, settings) -> {
			if (!StageHeader.isToken(routeProperties.header())) {
				throw settings.invalid("header", "This is not the name of a header.",
						"Use a name such as X-Request-Id.");
			}
			return routeProperties;
		}), generator.getIfAvailable());
	}

	@Bean
	StageRegistration gatehouseRequestIdRegistration(RequestIdFilter filter) {
		return new StageRegistration(Stage.REQUEST_ID, filter, DispatcherType.ASYNC, DispatcherType.ERROR);
	}

	@Bean
	ExposedHeaders gatehouseRequestIdExposedHeaders(RequestIdProperties properties) {
		return new ExposedHeaders(List.of(properties.header()));
	}

	@Bean
	HandlerArgument<RequestId> gatehouseRequestIdArgument() {
		return new HandlerArgument<>(RequestId.class, (request) -> {
			Exchange exchange = Exchange.find(request);
			String id = (exchange != null) ? exchange.getRequestId() : null;
			return (id != null) ? new RequestId(id) : null;
		});
	}

	@Bean
	RequestIdCallableInterceptor gatehouseRequestIdCallableInterceptor() {
		return new RequestIdCallableInterceptor();
	}

	@Bean
	@Fallback
	TaskDecorator gatehouseRequestIdTaskDecorator() {
		return CurrentRequestId::carryInto;
	}

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnClass(name = "io.micrometer.context.ContextRegistry")
	static class ContextPropagationConfiguration {

		@Bean
		SmartInitializingSingleton gatehouseRequestIdContextPropagation() {
			return () -> ContextRegistry.getInstance()
				.registerThreadLocalAccessor("gatehouse.requestId", CurrentRequestId::get, CurrentRequestId::set,
						() -> CurrentRequestId.set(null));
		}

	}

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnClass(name = "org.springframework.boot.restclient.RestClientCustomizer")
	@ConditionalOnBooleanProperty(name = "gatehouse.request-id.propagate", matchIfMissing = true)
	static class RestClientConfiguration {

		@Bean
		RestClientCustomizer gatehouseRequestIdRestClientCustomizer(RequestIdProperties properties) {
			// An interceptor would make the client buffer every request body.
			return (builder) -> builder.requestInitializer((request) -> {
				String id = CurrentRequestId.get();
				if (id != null && !request.getHeaders().containsHeader(properties.header())) {
					request.getHeaders().set(properties.header(), id);
				}
			});
		}

	}

}
