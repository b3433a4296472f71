package dev.gatehouse.auth;

import com.nimbusds.jose.JOSEObjectType;
import com.nimbusds.jose.proc.DefaultJOSEObjectTypeVerifier;
import com.nimbusds.jose.proc.SecurityContext;
import com.nimbusds.jwt.proc.DefaultJWTProcessor;
import org.jspecify.annotations.Nullable;

import org.springframework.security.oauth2.jwt.Jwt;
import org.springframework.security.oauth2.jwt.JwtDecoder;
import org.springframework.security.oauth2.jwt.NimbusJwtDecoder;
import org.springframework.util.StringUtils;

import dev.gatehouse.internal.settings.Settings;

/**
 * Spring Security's decoder, set up from {@code gatehouse.auth.jwt}.
 */
final class TokenDecoder implements JwtDecoder, AutoCloseable {

	private final @Nullable RemoteKeys remoteKeys;

	private final NimbusJwtDecoder decoder;

	TokenDecoder(AuthProperties.Tokens properties, Settings settings) {
		this.remoteKeys = StringUtils.hasText(properties.jwkSetUri()) ? SigningKeys.remote(properties, settings) : null;
		DefaultJWTProcessor<SecurityContext> processor = new DefaultJWTProcessor<>();
		processor
			.setJWSKeySelector((this.remoteKeys != null) ? SigningKeys.fromJwkSet(this.remoteKeys, properties, settings)
					: SigningKeys.fromSecrets(properties, settings));
		// RFC 9068 gives access tokens a type of their own.
		processor.setJWSTypeVerifier(new DefaultJOSEObjectTypeVerifier<>(JOSEObjectType.JWT,
				new JOSEObjectType("at+jwt"), new JOSEObjectType("application/at+jwt"), null));
		processor.setJWTClaimsSetVerifier(null);
		this.decoder = new NimbusJwtDecoder(processor);
		this.decoder.setJwtValidator(new ClaimRules(properties, settings));
	}

	@Override
	public Jwt decode(String token) {
		return this.decoder.decode(token);
	}

	@Override
	public void close() {
		if (this.remoteKeys != null) {
			this.remoteKeys.close();
		}
	}

}
