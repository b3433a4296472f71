package dev.gatehouse.headers;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.Filter;

import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;
import org.springframework.util.Assert;

import dev.gatehouse.Stage;
import dev.gatehouse.internal.advice.SettingsAdvisor;
import dev.gatehouse.internal.route.PerRoute;
import dev.gatehouse.internal.route.Routes;
import dev.gatehouse.internal.stage.ConditionalOnGatehouse;
import dev.gatehouse.internal.stage.ConditionalOnStage;
import dev.gatehouse.internal.stage.GatehouseAutoConfiguration;
import dev.gatehouse.internal.stage.GatehouseRegistration;
import dev.gatehouse.internal.stage.HandlerArgument;
import dev.gatehouse.internal.stage.StageRegistration;

/**
 * {@link EnableAutoConfiguration Auto-configuration} for the {@code headers} stage.
 */
@AutoConfiguration(after = GatehouseAutoConfiguration.class)
@ConditionalOnGatehouse
@ConditionalOnStage(Stage.HEADERS)
@EnableConfigurationProperties(HeadersProperties.class)
public final class HeadersAutoConfiguration {

	HeadersAutoConfiguration() {
	}

	@Bean
	@ConditionalOnMissingBean
	HeadersFilter gatehouseHeadersFilter(HeadersProperties properties, Routes routes, SettingsAdvisor advice,
			Environment environment) {
		PerRoute<RouteSecurityHeaders> headers = compile(properties, routes, advice, false);
		DeveloperTools tools = new DeveloperTools(environment);
		return new DefaultHeadersFilter(headers, tools,
				tools.isEmpty() ? headers : compile(properties, routes, advice, true), advice);
	}

	private static PerRoute<RouteSecurityHeaders> compile(HeadersProperties global, Routes routes,
			SettingsAdvisor advice, boolean tool) {
		return routes.compileEvenIfOff(global, (properties, settings) -> (properties.enabled() || global.enabled())
				? new RouteSecurityHeaders(properties, global, settings, advice.isReportOnly(), tool) : null);
	}

	@Bean
	GatehouseRegistration gatehouseReportsRegistration(HeadersFilter filter) {
		ReportsFilter reports = (filter instanceof DefaultHeadersFilter ours) ? ours.reports() : null;
		Filter none = (request, response, chain) -> chain.doFilter(request, response);
		// Behind the address rules, and ahead of all that counts requests or needs
		// credentials.
		return new GatehouseRegistration("reports", (reports != null) ? reports : none, Stage.ADDRESSES.getOrder() + 1,
				DispatcherType.REQUEST)
			.onlyIf(reports != null);
	}

	@Bean
	StageRegistration gatehouseHeadersRegistration(HeadersFilter filter) {
		return new StageRegistration(Stage.HEADERS, filter);
	}

	@Bean
	HandlerArgument<CspNonce> gatehouseCspNonceArgument() {
		return new HandlerArgument<>(CspNonce.class, (request) -> {
			Object nonce = request.getAttribute(DefaultHeadersFilter.NONCE_ATTRIBUTE);
			Assert.state(nonce != null, "This request has no CSP nonce. Set "
					+ "gatehouse.headers.content-security-policy.nonce to true, globally or on its route.");
			return new CspNonce(nonce.toString());
		});
	}

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnClass(name = { "org.springframework.security.config.annotation.web.builders.HttpSecurity",
			"org.springframework.security.web.header.HeaderWriterFilter" })
	static class SecurityConfiguration {

		@Bean
		SpringSecurityHeaders gatehouseSpringSecurityHeaders() {
			return new SpringSecurityHeaders();
		}

	}

}
