package dev.gatehouse.auth;

import java.util.List;
import java.util.Optional;

import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;
import org.springframework.security.core.GrantedAuthority;
import org.springframework.security.oauth2.core.OAuth2TokenValidator;
import org.springframework.security.oauth2.core.OAuth2TokenValidatorResult;
import org.springframework.security.oauth2.jwt.Jwt;
import org.springframework.security.oauth2.jwt.JwtDecoder;
import org.springframework.security.oauth2.jwt.JwtValidationException;
import org.springframework.security.oauth2.server.resource.authentication.JwtAuthenticationConverter;
import org.springframework.security.oauth2.server.resource.authentication.JwtAuthenticationProvider;
import org.springframework.security.oauth2.server.resource.authentication.JwtGrantedAuthoritiesConverter;
import org.springframework.security.oauth2.server.resource.authentication.OpaqueTokenAuthenticationProvider;
import org.springframework.security.oauth2.server.resource.introspection.OpaqueTokenAuthenticationConverter;
import org.springframework.security.oauth2.server.resource.introspection.OpaqueTokenIntrospector;
import org.springframework.security.oauth2.server.resource.web.BearerTokenResolver;
import org.springframework.security.oauth2.server.resource.web.authentication.BearerTokenAuthenticationConverter;
import org.springframework.security.web.authentication.AuthenticationConverter;

import dev.gatehouse.Stage;
import dev.gatehouse.internal.settings.InvalidSettingException;
import dev.gatehouse.internal.settings.Settings;
import dev.gatehouse.internal.stage.ConditionalOnStage;

/**
 * The beans that need Spring Security's resource server.
 */
@Configuration(proxyBeanMethods = false)
@ConditionalOnStage(Stage.AUTH)
@ConditionalOnClass(name = { Prerequisites.WEB_SECURITY, Prerequisites.JWT_DECODER, Prerequisites.RESOURCE_SERVER })
@Conditional(AuthConditions.Configured.class)
final class TokenConfiguration {

	private static final Logger logger = LoggerFactory.getLogger(TokenConfiguration.class);

	@Bean
	@ConditionalOnMissingBean(JwtDecoder.class)
	@Conditional(AuthConditions.HasJwtKeys.class)
	TokenDecoder gatehouseJwtDecoder(AuthProperties properties, ObjectProvider<OAuth2TokenValidator<Jwt>> validators,
			ApplicationContext context) {
		return new TokenDecoder(properties.jwt(), validators.orderedStream().toList(),
				settings(context.getEnvironment()), context);
	}

	@Bean
	@ConditionalOnMissingBean
	@Conditional(AuthConditions.HasJwtSecrets.class)
	TokenIssuer gatehouseTokenIssuer(AuthProperties properties, Environment environment) {
		return new HmacTokenIssuer(properties.jwt(), BootJwtSettings.of(environment), settings(environment));
	}

	/**
	 * Under no condition, since Spring Boot's own decoder is defined later.
	 */
	@Bean
	@Nullable CredentialScheme gatehouseBearerScheme(AuthProperties properties,
			ObjectProvider<OAuth2TokenValidator<Jwt>> validators, ApplicationContext context) {
		AuthProperties.Tokens jwt = properties.jwt();
		Settings settings = settings(context.getEnvironment());
		JwtDecoder decoder = unique(JwtDecoder.class, context);
		if (decoder == null) {
			return opaqueTokens(jwt, settings, context);
		}
		boolean own = decoder instanceof TokenDecoder;
		JwtAuthenticationProvider provider = new JwtAuthenticationProvider(own ? decoder : checked(decoder,
				new ClaimRules(jwt, BootJwtSettings.NONE, validators.orderedStream().toList(), settings)));
		provider.setJwtAuthenticationConverter(converter(jwt, settings, context));
		return new BearerScheme(source(jwt, settings, context), provider,
				!own ? "JWT (JwtDecoder bean)" : jwt.secrets().isEmpty() ? "JWT (JWK set)" : "JWT (HS256)");
	}

	private static @Nullable CredentialScheme opaqueTokens(AuthProperties.Tokens jwt, Settings settings,
			ApplicationContext context) {
		OpaqueTokenIntrospector introspector = unique(OpaqueTokenIntrospector.class, context);
		if (settings.children()
			.stream()
			.anyMatch((key) -> introspector == null || !key.toString().endsWith(".cookie"))) {
			throw new InvalidSettingException("gatehouse.auth.jwt is set, but it is not clear what verifies tokens.",
					"Set gatehouse.auth.jwt.secrets or gatehouse.auth.jwt.jwk-set-uri, or declare a JwtDecoder "
							+ "bean. Of several such beans, make one @Primary.");
		}
		if (introspector == null) {
			return null;
		}
		OpaqueTokenAuthenticationProvider provider = new OpaqueTokenAuthenticationProvider(introspector);
		Optional.ofNullable(unique(OpaqueTokenAuthenticationConverter.class, context))
			.ifPresent(provider::setAuthenticationConverter);
		return new BearerScheme(source(jwt, settings, context), provider, "opaque tokens");
	}

	/**
	 * A replaced decoder knows nothing of our settings.
	 */
	private static JwtDecoder checked(JwtDecoder decoder, ClaimRules rules) {
		return (text) -> {
			Jwt token = decoder.decode(text);
			OAuth2TokenValidatorResult result = rules.validate(token);
			if (result.hasErrors()) {
				throw new JwtValidationException("The token's claims are not valid", result.getErrors());
			}
			return token;
		};
	}

	private static TokenSource source(AuthProperties.Tokens jwt, Settings settings, ApplicationContext context) {
		AuthenticationConverter first = unique(AuthenticationConverter.class, context);
		if (first == null) {
			BearerTokenAuthenticationConverter standard = new BearerTokenAuthenticationConverter();
			Optional.ofNullable(unique(BearerTokenResolver.class, context)).ifPresent(standard::setBearerTokenResolver);
			first = standard;
		}
		return TokenSource.of(first, jwt.cookie(), settings);
	}

	/**
	 * The application's converter, or Spring Security's with roles beside the scopes.
	 */
	private static JwtAuthenticationConverter converter(AuthProperties.Tokens jwt, Settings settings,
			ApplicationContext context) {
		JwtAuthenticationConverter converter = unique(JwtAuthenticationConverter.class, context);
		if (converter != null && settings.isSet("roles-claim")) {
			throw settings.invalid("roles-claim", "A JwtAuthenticationConverter bean decides a token's roles.",
					"Remove either this setting or the bean, which Spring Boot declares for the principal and "
							+ "authority settings under " + BootJwtSettings.PREFIX + ".");
		}
		if (converter != null) {
			return converter;
		}
		RolesClaim claim = RolesClaim.of(jwt, settings);
		Roles roles = Roles.of(context);
		JwtGrantedAuthoritiesConverter scopes = new JwtGrantedAuthoritiesConverter();
		converter = new JwtAuthenticationConverter();
		converter.setJwtGrantedAuthoritiesConverter((token) -> {
			List<GrantedAuthority> authorities = roles.grant(claim.read(token.getClaims()));
			authorities.addAll(scopes.convert(token));
			return authorities;
		});
		return converter;
	}

	private static <T> @Nullable T unique(Class<T> type, ApplicationContext context) {
		T bean = context.getBeanProvider(type).getIfUnique();
		if (bean == null && context.getBeanNamesForType(type).length > 1) {
			logger.warn("gatehouse.auth uses none of the {} beans {}. Make one of them @Primary.", type.getSimpleName(),
					List.of(context.getBeanNamesForType(type)));
		}
		return bean;
	}

	private static Settings settings(Environment environment) {
		return AuthSettings.global(environment).nested("jwt");
	}

}
