package dev.gatehouse.auth;

import java.nio.file.ProviderNotFoundException;
import java.util.ArrayList;
import java.util.List;

import jakarta.servlet.http.HttpServletRequest;

import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;
import org.springframework.security.authentication.AuthenticationManager;
import org.springframework.security.authentication.AuthenticationManagerResolver;
import org.springframework.security.authentication.AuthenticationProvider;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.annotation.web.configuration.WebSecurityCustomizer;
import org.springframework.security.core.userdetails.UserDetailsService;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.util.ClassUtils;

import dev.gatehouse.Stage;
import dev.gatehouse.auth.AuthProperties.Access;
import dev.gatehouse.internal.route.PerRoute;
import dev.gatehouse.internal.route.Routes;
import dev.gatehouse.internal.settings.InvalidSettingException;
import dev.gatehouse.internal.settings.Settings;
import dev.gatehouse.internal.stage.ConditionalOnStage;

/**
 * Compiles {@code gatehouse.auth} and sees to it that a chain enforces it.
 */
@Configuration(proxyBeanMethods = false)
@ConditionalOnStage(Stage.AUTH)
@ConditionalOnClass(name = { Prerequisites.WEB_SECURITY, Prerequisites.FILTER_CHAIN })
@Conditional(AuthConditions.Configured.class)
@EnableConfigurationProperties(AuthProperties.class)
final class PolicyConfiguration {

	private static final List<String> HEALTH_CLASSES = List.of(
			"org.springframework.boot.actuate.autoconfigure.endpoint.web.WebEndpointProperties",
			"org.springframework.boot.security.autoconfigure.actuate.web.servlet.EndpointRequest");

	@Bean
	AuthPolicy gatehouseAuthPolicy(AuthProperties properties, Routes routes, ObjectProvider<CredentialScheme> tokens,
			ObjectProvider<ApiKeyLookup> lookups, ApplicationContext context) {
		Settings settings = AuthSettings.global(context.getEnvironment());
		Roles roles = Roles.of(context);
		List<CredentialScheme> schemes = new ArrayList<>();
		tokens.ifAvailable(schemes::add);
		ApiKeyLookup lookup = lookups.getIfAvailable();
		if (lookup != null || !properties.apiKeys().isEmpty()) {
			schemes.add(new ApiKeyScheme(properties, lookup, roles, settings));
		}
		PerRoute<AccessRule> rules = routes.compile(properties,
				(merged, place) -> AccessRule.of(merged, place, merged != properties, roles));
		boolean actuator = HEALTH_CLASSES.stream()
			.allMatch((name) -> ClassUtils.isPresent(name, context.getClassLoader()));
		return new AuthPolicy(new AccessRules(rules), List.copyOf(schemes), roles,
				actuator ? new HealthRequests() : (request) -> false);
	}

	@Bean
	@ConditionalOnMissingBean
	@Order(Ordered.LOWEST_PRECEDENCE)
	SecurityFilterChain gatehouseSecurityFilterChain(HttpSecurity http, AuthPolicy policy) {
		if (policy.schemes().isEmpty()
				&& policy.rules().all().values().stream().anyMatch((rule) -> rule.access() != Access.PUBLIC)) {
			throw new InvalidSettingException(
					"gatehouse.auth asks who the user is, but gives no means to authenticate.",
					"Set gatehouse.auth.jwt or gatehouse.auth.api-keys, or declare a SecurityFilterChain that has "
							+ "a log-in of its own and applies AuthConfigurer.");
		}
		return DefaultSecurityChain.build(http);
	}

	/**
	 * Spring Security admits a request that no chain matches.
	 */
	@Bean
	WebSecurityCustomizer gatehouseLastChain(ObjectProvider<SecurityFilterChain> chains,
			ObjectProvider<HttpSecurity> http) {
		return (web) -> {
			if (chains.stream().noneMatch(DefaultSecurityChain::coversEverything)) {
				web.addSecurityFilterChainBuilder(() -> DefaultSecurityChain.build(http.getObject()));
			}
		};
	}

	@Bean
	SmartInitializingSingleton gatehouseAuthEnforcementCheck(ObjectProvider<SecurityFilterChain> chains) {
		return () -> {
			if (chains.stream()
				.flatMap((chain) -> chain.getFilters().stream())
				.noneMatch((filter) -> filter instanceof AccessFilter access && access.appliesGlobalRule())) {
				throw new InvalidSettingException(
						"gatehouse.auth would not be enforced, because the application has a SecurityFilterChain "
								+ "of its own that does not apply it.",
						"Add http.with(new AuthConfigurer()) to the chain, or remove the settings.");
			}
		};
	}

	/**
	 * Without a bean of one of these types, Spring Boot makes up a user and logs its
	 * password. This type is the one that Spring Security does not pick up by itself.
	 */
	@Bean
	@Conditional(AuthConditions.NoBootUser.class)
	@ConditionalOnMissingBean({ AuthenticationManagerResolver.class, AuthenticationManager.class,
			AuthenticationProvider.class, UserDetailsService.class })
	AuthenticationManagerResolver<HttpServletRequest> gatehouseNoGeneratedUser() {
		return (request) -> (authentication) -> {
			throw new ProviderNotFoundException("The application has no users with passwords");
		};
	}

}
