package dev.gatehouse.auth;

import java.util.Collections;
import java.util.List;
import java.util.Objects;

import org.jspecify.annotations.Nullable;

import org.springframework.security.oauth2.core.OAuth2Error;
import org.springframework.security.oauth2.core.OAuth2ErrorCodes;
import org.springframework.security.oauth2.core.OAuth2TokenValidator;
import org.springframework.security.oauth2.core.OAuth2TokenValidatorResult;
import org.springframework.security.oauth2.jwt.Jwt;
import org.springframework.security.oauth2.jwt.JwtClaimNames;
import org.springframework.security.oauth2.jwt.JwtTimestampValidator;
import org.springframework.util.StringUtils;

import dev.gatehouse.internal.settings.Settings;

/**
 * What the claims of a token with a good signature must say.
 */
final class ClaimRules implements OAuth2TokenValidator<Jwt> {

	private final AuthProperties.Tokens properties;

	private final JwtTimestampValidator timestamps;

	ClaimRules(AuthProperties.Tokens properties, Settings settings) {
		if (properties.clockSkew().isNegative()) {
			throw settings.invalid("clock-skew", "The skew is negative.", "Use a value such as 30s, or 0.");
		}
		if (properties.issuer() != null && properties.issuer().isBlank()) {
			throw settings.invalid("issuer", "The issuer is empty, which would let any issuer pass.",
					"Give the value of the iss claim, or remove the setting.");
		}
		if (settings.isSet("audience")
				&& (properties.audience().isEmpty() || properties.audience().stream().anyMatch(String::isBlank))) {
			throw settings.invalid("audience", "The audience is empty, which would let any audience pass.",
					"Give the value of the aud claim, or remove the setting.");
		}
		this.properties = properties;
		this.timestamps = new JwtTimestampValidator(properties.clockSkew());
	}

	@Override
	public OAuth2TokenValidatorResult validate(Jwt token) {
		String fault = faultIn(token);
		return (fault != null)
				? OAuth2TokenValidatorResult.failure(new OAuth2Error(OAuth2ErrorCodes.INVALID_TOKEN, fault, null))
				: this.timestamps.validate(token);
	}

	private @Nullable String faultIn(Jwt token) {
		if (token.getExpiresAt() == null) {
			return "The token has no expiry.";
		}
		if (!StringUtils.hasText(token.getSubject())) {
			return "The token has no subject.";
		}
		String issuer = this.properties.issuer();
		if (issuer != null && !issuer.equals(token.getClaimAsString(JwtClaimNames.ISS))) {
			return "The token is from another issuer.";
		}
		List<String> audience = this.properties.audience();
		if (!audience.isEmpty()
				&& Collections.disjoint(audience, Objects.requireNonNullElse(token.getAudience(), List.of()))) {
			return "The token is for another audience.";
		}
		// Such a token is good only with a proof of possession, which is not checked
		// here.
		return token.hasClaim("cnf") ? "The token is bound to a key." : null;
	}

}
