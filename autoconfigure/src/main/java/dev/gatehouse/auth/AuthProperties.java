package dev.gatehouse.auth;

import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.ConfigurationPropertiesSource;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.boot.convert.DurationUnit;
import org.springframework.util.StringUtils;

import dev.gatehouse.internal.settings.Global;
import dev.gatehouse.internal.settings.Section;

/**
 * Settings of the auth stage.
 *
 * @param enabled Whether to apply the auth settings and to give Spring Security's 401 and
 * 403 the shape of other errors. A route cannot change it.
 * @param jwt Bearer tokens.
 * @param apiKeys API keys, by the name of the user that each stands for.
 * @param apiKeyHeader Header that carries an API key.
 * @param apiKeyCache Cache in front of an ApiKeyLookup bean.
 * @param access Who may send a request.
 * @param anyRole Roles of which the user needs at least one.
 * @param allRoles Roles of which the user needs every one.
 * @param anyScope Scopes of which the token needs at least one.
 * @param allScopes Scopes of which the token needs every one.
 * @param schemes The only kinds of credentials to accept: bearer, api-key. Empty accepts
 * every kind.
 */
@ConfigurationProperties("gatehouse.auth")
record AuthProperties(@DefaultValue("true") boolean enabled, @Global @DefaultValue Tokens jwt,
		@Global @DefaultValue Map<String, ApiKey> apiKeys, @Global @DefaultValue("X-API-Key") String apiKeyHeader,
		@Global @DefaultValue ApiKeyCache apiKeyCache, @DefaultValue("authenticated") Access access,
		@DefaultValue List<String> anyRole, @DefaultValue List<String> allRoles, @DefaultValue List<String> anyScope,
		@DefaultValue List<String> allScopes, @DefaultValue List<SchemeName> schemes) implements Section {

	/**
	 * Who may send a request.
	 */
	enum Access {

		/**
		 * Anyone. Tokens and API keys are not looked at.
		 */
		PUBLIC,

		/**
		 * Anyone, but credentials that are sent must be valid.
		 */
		OPTIONAL,

		/**
		 * Only an authenticated user.
		 */
		AUTHENTICATED

	}

	/**
	 * A kind of credentials.
	 */
	enum SchemeName {

		/**
		 * A token, in a header or in the cookie.
		 */
		BEARER,

		/**
		 * An API key.
		 */
		API_KEY

	}

	/**
	 * Bearer tokens.
	 *
	 * @param secrets HS256 secrets of at least 32 bytes each. All of them verify; the
	 * first also signs.
	 * @param jwkSetUri Address of the issuer's public keys, in place of secrets.
	 * @param algorithms Signature algorithms that are accepted with a JWK set.
	 * @param timeout How long a request waits for the JWK set.
	 * @param issuer Value that a token's "iss" claim must have.
	 * @param audience Values of which a token's "aud" claim must hold at least one.
	 * @param audienceClaims Claims that may hold the audience, such as "client_id". The
	 * first that a token has decides.
	 * @param cookie Cookie that holds the token of a request with no token in a header.
	 * Requests with it get the csrf stage's check.
	 * @param rolesClaim Claim that holds the roles. Dots lead into nested claims.
	 * @param clockSkew How far the issuer's clock may be from ours. A bare number is
	 * seconds.
	 */
	record Tokens(@DefaultValue List<String> secrets, @Nullable String jwkSetUri, @DefaultValue( {
			"RS256", "ES256" }) List<String> algorithms, @DefaultValue("2s") Duration timeout, @Nullable String issuer,
			@DefaultValue List<String> audience, @DefaultValue("aud") List<String> audienceClaims,
			@Nullable String cookie, @DefaultValue("roles") String rolesClaim,
			@DefaultValue("30s") @DurationUnit(ChronoUnit.SECONDS) Duration clockSkew){

		boolean hasKeys() {
			return !this.secrets.isEmpty() || StringUtils.hasText(this.jwkSetUri);
		}

		@Override
		public String toString() {
			return "Tokens[issuer=" + this.issuer + ", audience=" + this.audience + "]";
		}

	}

	/**
	 * An API key.
	 *
	 * @param sha256 SHA-256 hash of the key, as 64 hexadecimal digits.
	 * @param roles Roles that the key grants.
	 */
	@ConfigurationPropertiesSource
	record ApiKey(@Nullable String sha256, @DefaultValue List<String> roles) {

		@Override
		public String toString() {
			return "ApiKey[roles=" + this.roles + "]";
		}

	}

	/**
	 * Cache in front of an ApiKeyLookup bean.
	 *
	 * @param ttl How long an answer is kept, and so how long a revoked key may go on
	 * working. Zero keeps none. A bare number is seconds.
	 * @param maxKeys Most answers to keep.
	 */
	record ApiKeyCache(@DefaultValue("1m") @DurationUnit(ChronoUnit.SECONDS) Duration ttl,
			@DefaultValue("10000") int maxKeys) {

	}

}
