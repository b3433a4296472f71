package dev.gatehouse.timeout;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.Filter;

import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.core.env.Environment;

import dev.gatehouse.Stage;
import dev.gatehouse.internal.problem.Problems;
import dev.gatehouse.internal.route.HandlerAnnotations;
import dev.gatehouse.internal.route.Routes;
import dev.gatehouse.internal.stage.ConditionalOnGatehouse;
import dev.gatehouse.internal.stage.ConditionalOnStage;
import dev.gatehouse.internal.stage.GatehouseAutoConfiguration;
import dev.gatehouse.internal.stage.GatehouseRegistration;
import dev.gatehouse.internal.stage.HandlerArgument;
import dev.gatehouse.internal.stage.StageRegistration;

/**
 * {@link EnableAutoConfiguration Auto-configuration} for the {@code timeout} stage.
 */
@AutoConfiguration(after = GatehouseAutoConfiguration.class)
@ConditionalOnGatehouse
@EnableConfigurationProperties(TimeoutProperties.class)
public final class TimeoutAutoConfiguration {

	TimeoutAutoConfiguration() {
	}

	@Bean
	@ConditionalOnStage(Stage.TIMEOUT)
	@ConditionalOnMissingBean
	TimeoutFilter gatehouseTimeoutFilter(TimeoutProperties properties, Routes routes, HandlerAnnotations annotations,
			Environment environment, Problems problems, FileDatabase fileDatabase) {
		return new DefaultTimeoutFilter(
				routes.compile(properties, (merged, settings) -> TimeLimit.of(merged, settings, fileDatabase)),
				annotations, environment, problems);
	}

	@Bean
	@ConditionalOnStage(Stage.TIMEOUT)
	StageRegistration gatehouseTimeoutRegistration(TimeoutFilter filter) {
		return new StageRegistration(Stage.TIMEOUT, filter, DispatcherType.ASYNC, DispatcherType.FORWARD);
	}

	@Bean
	@ConditionalOnStage(Stage.TIMEOUT)
	GatehouseRegistration gatehouseDeadlineScopeRegistration(TimeoutFilter filter) {
		Filter scope = (filter instanceof DefaultTimeoutFilter stage) ? new DeadlineScopeFilter(stage)
				: (request, response, chain) -> chain.doFilter(request, response);
		return new GatehouseRegistration("deadline-scope", scope, Stage.ERRORS.getOrder() + 1, DispatcherType.REQUEST,
				DispatcherType.ASYNC);
	}

	@Bean
	@ConditionalOnStage(Stage.TIMEOUT)
	FileDatabase gatehouseFileDatabase(ConfigurableApplicationContext context) {
		return new FileDatabase(context);
	}

	@Bean
	@ConditionalOnStage(Stage.TIMEOUT)
	TimedOutResolver gatehouseTimedOutResolver() {
		return new TimedOutResolver();
	}

	@Bean
	@ConditionalOnStage(Stage.TIMEOUT)
	TimedOutInterceptor gatehouseTimedOutInterceptor() {
		return new TimedOutInterceptor();
	}

	/**
	 * Handlers keep working with the stage off; they are just never cancelled.
	 */
	@Bean
	HandlerArgument<Cancellation> gatehouseCancellationArgument() {
		return new HandlerArgument<>(Cancellation.class, (request) -> {
			Deadline deadline = Deadline.find(request);
			return (deadline != null) ? deadline.cancellation() : new RequestCancellation(Runnable::run);
		});
	}

}
