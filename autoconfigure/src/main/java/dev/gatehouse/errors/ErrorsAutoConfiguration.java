package dev.gatehouse.errors;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;

import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.core.Ordered;
import org.springframework.core.env.Environment;
import org.springframework.util.StringUtils;

import dev.gatehouse.ProblemCustomizer;
import dev.gatehouse.Stage;
import dev.gatehouse.internal.problem.Problems;
import dev.gatehouse.internal.server.ServerBeans;
import dev.gatehouse.internal.settings.Settings;
import dev.gatehouse.internal.stage.ConditionalOnGatehouse;
import dev.gatehouse.internal.stage.ConditionalOnStage;
import dev.gatehouse.internal.stage.GatehouseAutoConfiguration;
import dev.gatehouse.internal.stage.GatehouseRegistration;
import dev.gatehouse.internal.stage.StageRegistration;

/**
 * {@link EnableAutoConfiguration Auto-configuration} for the {@code errors} stage.
 */
@AutoConfiguration(after = GatehouseAutoConfiguration.class)
@ConditionalOnGatehouse
@EnableConfigurationProperties(ErrorsProperties.class)
@Import(ApplicationErrorPages.class)
public final class ErrorsAutoConfiguration {

	ErrorsAutoConfiguration() {
	}

	/**
	 * Other stages refuse with problems even while this one is off.
	 */
	@Bean
	ProblemCustomizer gatehouseProblemTypes(ErrorsProperties properties, Environment environment) {
		String base = properties.typeBaseUri();
		return StringUtils.hasText(base) ? new ProblemTypes(base, new Settings(environment, "gatehouse.errors"))
				: (problem, failure, request) -> {
				};
	}

	@Bean
	GatehouseRegistration gatehouseRefusedRequestRegistration() {
		return new GatehouseRegistration("refused-requests",
				(request, response, chain) -> chain.doFilter(RefusedRequest.hideForm(request), response),
				Ordered.HIGHEST_PRECEDENCE + 3, DispatcherType.ERROR);
	}

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnStage(Stage.ERRORS)
	@Import({ ErrorResponder.class, ExceptionTranslator.class, LateFailureResolver.class, ProblemResolver.class,
			ReturnedProblemAdvice.class, RejectedRequestFilters.class, IgnoredErrorSettings.class,
			ServerBeans.Errors.class })
	static class StageConfiguration {

		@Bean
		@ConditionalOnMissingBean
		ErrorsFilter gatehouseErrorsFilter(ErrorResponder responder, Problems problems, Environment environment) {
			return new DefaultErrorsFilter(responder, problems,
					environment.getProperty("spring.mvc.dispatch-trace-request", boolean.class, false));
		}

		@Bean
		StageRegistration gatehouseErrorsRegistration(ErrorsFilter filter) {
			return new StageRegistration(Stage.ERRORS, filter, DispatcherType.ASYNC, DispatcherType.ERROR);
		}

		@Bean(ProblemAdvice.BEAN_NAME)
		ProblemAdvice gatehouseProblemAdvice(ProblemResolver resolver) {
			return new ProblemAdvice(resolver);
		}

		@Bean
		static BeanFactoryPostProcessor gatehouseProblemAdviceOrder() {
			return ProblemAdvice::moveLast;
		}

		/**
		 * Catches an error dispatch that no first dispatch came before, just ahead of the
		 * exchange's filter.
		 */
		@Bean
		GatehouseRegistration gatehouseServerRefusalRegistration(RejectedRequestFilters stages) {
			return new GatehouseRegistration("server-refusals",
					(request, response, chain) -> stages.run((HttpServletRequest) request,
							(HttpServletResponse) response,
							(shownRequest, shownResponse) -> chain.doFilter(request, shownResponse)),
					Ordered.HIGHEST_PRECEDENCE + 1, DispatcherType.ERROR);
		}

	}

}
