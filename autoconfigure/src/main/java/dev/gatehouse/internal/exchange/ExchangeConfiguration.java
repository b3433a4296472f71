package dev.gatehouse.internal.exchange;

import java.util.function.Consumer;

import io.micrometer.tracing.Tracer;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.Filter;

import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.core.Ordered;

import dev.gatehouse.internal.server.ServerBeans;
import dev.gatehouse.internal.stage.GatehouseRegistration;
import dev.gatehouse.internal.stage.MountedMiddleware;

/**
 * Registers the filter that opens exchanges, and the servers' means to complete them.
 */
@Configuration(proxyBeanMethods = false)
@Import(ServerBeans.Exchanges.class)
public final class ExchangeConfiguration {

	ExchangeConfiguration() {
	}

	@Bean
	GatehouseRegistration gatehouseExchangeRegistration(ObjectProvider<TraceReader> traceReader,
			ObjectProvider<MountedMiddleware> middleware) {
		Consumer<Exchange> reader = traceReader.getIfAvailable();
		MountedMiddleware mounted = middleware.getIfAvailable();
		Filter filter = new ExchangeFilter((reader != null) ? reader : (exchange) -> {
		}, mounted != null && mounted.trimsTrailingSlash());
		// Just inside Boot's observation filter.
		return new GatehouseRegistration("exchange", filter, Ordered.HIGHEST_PRECEDENCE + 2, DispatcherType.REQUEST,
				DispatcherType.ASYNC, DispatcherType.ERROR);
	}

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnClass(name = "io.micrometer.tracing.Tracer")
	static class TracingConfiguration {

		@Bean
		TraceReader gatehouseTraceReader(ObjectProvider<Tracer> tracer) {
			return new TraceReader(tracer);
		}

	}

}
