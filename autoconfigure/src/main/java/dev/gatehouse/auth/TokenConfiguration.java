package dev.gatehouse.auth;

import org.jspecify.annotations.Nullable;

import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;
import org.springframework.security.oauth2.jwt.JwtDecoder;
import org.springframework.security.oauth2.server.resource.authentication.JwtAuthenticationConverter;

import dev.gatehouse.Stage;
import dev.gatehouse.internal.ConditionalOnStage;
import dev.gatehouse.internal.settings.InvalidSettingException;
import dev.gatehouse.internal.settings.Settings;

/**
 * The beans that need Spring Security's resource server.
 */
@Configuration(proxyBeanMethods = false)
@ConditionalOnStage(Stage.AUTH)
@ConditionalOnClass(name = { Prerequisites.WEB_SECURITY, Prerequisites.JWT_DECODER, Prerequisites.RESOURCE_SERVER })
@Conditional(AuthConditions.Configured.class)
final class TokenConfiguration {

	@Bean
	@ConditionalOnMissingBean(JwtDecoder.class)
	@Conditional(AuthConditions.HasJwtKeys.class)
	TokenDecoder gatehouseJwtDecoder(AuthProperties properties, Environment environment) {
		return new TokenDecoder(properties.jwt(), settings(environment));
	}

	@Bean
	@ConditionalOnMissingBean
	@Conditional(AuthConditions.HasJwtSecrets.class)
	TokenIssuer gatehouseTokenIssuer(AuthProperties properties, Environment environment) {
		return new HmacTokenIssuer(properties.jwt(), settings(environment));
	}

	/**
	 * Under no condition, since Spring Boot's own decoder is defined later.
	 */
	@Bean
	@Nullable Scheme gatehouseBearerScheme(AuthProperties properties, ObjectProvider<JwtDecoder> decoders,
			ObjectProvider<JwtAuthenticationConverter> converters, ApplicationContext context) {
		Settings settings = settings(context.getEnvironment());
		JwtDecoder decoder = decoders.getIfUnique();
		if (decoder == null && AuthSettings.global(context.getEnvironment()).isSet("jwt")) {
			throw new InvalidSettingException("gatehouse.auth.jwt is set, but it is not clear what verifies tokens.",
					"Set gatehouse.auth.jwt.secrets or gatehouse.auth.jwt.jwk-set-uri, or declare a JwtDecoder "
							+ "bean. Of several such beans, make one @Primary.");
		}
		if (decoder == null) {
			return null;
		}
		JwtAuthenticationConverter converter = converters.getIfUnique();
		if (converter == null) {
			converter = BearerScheme.converter(RolesClaim.of(properties.jwt(), settings), Roles.of(context));
		}
		else if (settings.isSet("roles-claim")) {
			throw settings.invalid("roles-claim", "A JwtAuthenticationConverter bean decides a token's roles.",
					"Remove either this setting or the bean.");
		}
		return new BearerScheme(decoder, converter, properties.jwt(), settings);
	}

	private static Settings settings(Environment environment) {
		return AuthSettings.global(environment).nested("jwt");
	}

}
