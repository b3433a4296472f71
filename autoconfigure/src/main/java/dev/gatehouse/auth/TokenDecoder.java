package dev.gatehouse.auth;

import java.io.IOException;
import java.lang.reflect.Method;
import java.net.URL;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.proc.JWSKeySelector;
import com.nimbusds.jose.proc.JWSVerificationKeySelector;
import com.nimbusds.jose.proc.SecurityContext;
import com.nimbusds.jwt.proc.DefaultJWTProcessor;
import org.jspecify.annotations.Nullable;

import org.springframework.context.ApplicationContext;
import org.springframework.security.oauth2.core.DelegatingOAuth2TokenValidator;
import org.springframework.security.oauth2.core.OAuth2TokenValidator;
import org.springframework.security.oauth2.jose.jws.SignatureAlgorithm;
import org.springframework.security.oauth2.jwt.Jwt;
import org.springframework.security.oauth2.jwt.JwtDecoder;
import org.springframework.security.oauth2.jwt.JwtTypeValidator;
import org.springframework.security.oauth2.jwt.NimbusJwtDecoder;
import org.springframework.security.oauth2.jwt.NimbusJwtDecoder.JwkSetUriJwtDecoderBuilder;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;
import org.springframework.util.StringUtils;

import dev.gatehouse.internal.settings.Settings;

/**
 * Spring Security's decoder, set up from {@code gatehouse.auth.jwt}. It takes the place
 * of Spring Boot's, so it also obeys the settings and beans that Boot's would.
 */
final class TokenDecoder implements JwtDecoder, AutoCloseable {

	/** The name since Spring Boot 4.1, and the one before. */
	private static final List<String> CUSTOMIZERS = List.of(
			"org.springframework.boot.security.oauth2.server.resource.autoconfigure.JwkSetUriJwtDecoderBuilderCustomizer",
			"org.springframework.boot.security.oauth2.server.resource.autoconfigure.servlet.JwkSetUriJwtDecoderBuilderCustomizer");

	private final NimbusJwtDecoder decoder;

	private @Nullable RemoteJwkSet remoteKeys;

	TokenDecoder(AuthProperties.Tokens properties, List<OAuth2TokenValidator<Jwt>> validatorBeans, Settings settings,
			ApplicationContext context) {
		BootJwtSettings boot = BootJwtSettings.of(context.getEnvironment());
		this.decoder = StringUtils.hasText(properties.jwkSetUri()) ? fromJwkSet(properties, boot, settings, context)
				: decoder(SigningKeys.fromSecrets(properties, settings));
		List<OAuth2TokenValidator<Jwt>> validators = new ArrayList<>();
		validators.add(new ClaimRules(properties, boot, validatorBeans, settings));
		if (validatorBeans.stream().noneMatch(JwtTypeValidator.class::isInstance)) {
			validators.add(ClaimRules.accessTokenTypes());
		}
		validators.addAll(validatorBeans);
		this.decoder.setJwtValidator(new DelegatingOAuth2TokenValidator<>(validators));
	}

	private NimbusJwtDecoder fromJwkSet(AuthProperties.Tokens properties, BootJwtSettings boot, Settings settings,
			ApplicationContext context) {
		URL url = SigningKeys.jwkSetUrl(properties, settings);
		List<String> algorithms = SigningKeys.algorithms(properties, boot, settings);
		Class<?> type = CUSTOMIZERS.stream()
			.filter((name) -> ClassUtils.isPresent(name, context.getClassLoader()))
			.findFirst()
			.map((name) -> ClassUtils.resolveClassName(name, context.getClassLoader()))
			.orElse(null);
		if (type == null || context.getBeanProvider(type).stream().findAny().isEmpty()) {
			this.remoteKeys = new RemoteJwkSet(url, properties.timeout(), System::nanoTime);
			return decoder(new JWSVerificationKeySelector<>(
					algorithms.stream().map(JWSAlgorithm::parse).collect(Collectors.toSet()), this.remoteKeys));
		}
		// A customizer may set the client or the cache, so Spring Security fetches.
		JwkSetUriJwtDecoderBuilder builder = NimbusJwtDecoder.withJwkSetUri(url.toString());
		algorithms.forEach((name) -> builder.jwsAlgorithm(SignatureAlgorithm.valueOf(name)));
		Method customize = ClassUtils.getMethod(type, "customize", JwkSetUriJwtDecoderBuilder.class);
		context.getBeanProvider(type)
			.orderedStream()
			.forEach((customizer) -> ReflectionUtils.invokeMethod(customize, customizer, builder));
		return builder.build();
	}

	private static NimbusJwtDecoder decoder(JWSKeySelector<SecurityContext> keys) {
		DefaultJWTProcessor<SecurityContext> processor = new DefaultJWTProcessor<>();
		processor.setJWSKeySelector(keys);
		// The validators see to the type and the claims.
		processor.setJWSTypeVerifier((type, context) -> {
		});
		processor.setJWTClaimsSetVerifier(null);
		return new NimbusJwtDecoder(processor);
	}

	@Override
	public Jwt decode(String token) {
		return this.decoder.decode(token);
	}

	@Override
	public void close() throws IOException {
		if (this.remoteKeys != null) {
			this.remoteKeys.close();
		}
	}

}
