package dev.gatehouse.internal.route;

import java.io.IOException;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;

import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.boot.context.properties.ConfigurationPropertiesBindHandlerAdvisor;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.core.env.Environment;
import org.springframework.core.io.ResourceLoader;
import org.springframework.util.ClassUtils;
import org.springframework.web.servlet.HandlerInterceptor;
import org.springframework.web.servlet.handler.MappedInterceptor;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerMapping;

import dev.gatehouse.Stage;
import dev.gatehouse.internal.advice.SettingsAdvisor;
import dev.gatehouse.internal.problem.Problems;
import dev.gatehouse.internal.settings.IneffectiveKeys;
import dev.gatehouse.internal.settings.Sizes;
import dev.gatehouse.internal.settings.UnknownKeys;
import dev.gatehouse.internal.stage.GatehouseRegistration;

/**
 * Registers the means by which stages scope their settings.
 */
@Configuration(proxyBeanMethods = false)
@Import(MisplacedRoutes.class)
@EnableConfigurationProperties(GatehouseProperties.class)
public final class RouteConfiguration {

	RouteConfiguration() {
	}

	/**
	 * Runs ahead of binding, so that a misspelt key is reported and not its consequence.
	 */
	@Bean
	static BeanFactoryPostProcessor gatehouseUnknownKeyCheck(Environment environment) {
		return (beanFactory) -> UnknownKeys.check(environment, beanFactory.getBeanClassLoader(), RouteKeys.class);
	}

	@Bean
	static ConfigurationPropertiesBindHandlerAdvisor gatehouseBindHandlerAdvisor() {
		return (parent) -> new Sizes(GatehouseProperties.skippingStageSettings(parent));
	}

	@Bean
	IneffectiveKeys gatehouseIneffectiveKeys(Environment environment, ResourceLoader resourceLoader) {
		return new IneffectiveKeys(environment, resourceLoader.getClassLoader(), RouteKeys.class);
	}

	@Bean
	Selectors gatehouseSelectors(BeanFactory beanFactory) {
		return new Selectors(beanFactory);
	}

	@Bean
	Routes gatehouseRoutes(GatehouseProperties properties, Environment environment, Selectors selectors) {
		return new Routes(properties, environment, selectors);
	}

	@Bean
	HandlerAnnotations gatehouseHandlerAnnotations(ObjectProvider<RequestMappingHandlerMapping> mappings,
			Selectors selectors, Environment environment) {
		return new HandlerAnnotations(mappings, selectors, environment);
	}

	/**
	 * Every handler mapping picks up such a bean, where a configurer reaches only MVC's
	 * own.
	 */
	@Bean
	MappedInterceptor gatehouseHandlerAnnotationInterceptor(HandlerAnnotations annotations) {
		return new MappedInterceptor(null, new HandlerInterceptor() {

			@Override
			public boolean preHandle(HttpServletRequest request, HttpServletResponse response, Object handler)
					throws IOException {
				return annotations.confirm(request, response, handler);
			}

		});
	}

	@Bean
	HealthProbes gatehouseHealthProbes(Environment environment, ResourceLoader resourceLoader) {
		return new HealthProbes(environment, ClassUtils.isPresent(
				"org.springframework.boot.health.actuate.endpoint.HealthEndpoint", resourceLoader.getClassLoader()));
	}

	@Bean
	GatehouseRegistration gatehousePathGuardRegistration(Selectors selectors, Problems problems,
			SettingsAdvisor advice) {
		return new GatehouseRegistration("path-guard", new PathGuardFilter(selectors, problems, advice.isReportOnly()),
				Stage.ERRORS.getOrder() + 5, DispatcherType.REQUEST);
	}

}
