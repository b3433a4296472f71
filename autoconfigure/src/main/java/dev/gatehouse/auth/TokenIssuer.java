package dev.gatehouse.auth;

import java.time.Duration;
import java.util.Collection;
import java.util.Map;

/**
 * Issues HS256 tokens that this application accepts. There is a bean of this type when
 * {@code gatehouse.auth.jwt.secrets} is set: it signs with the first secret, and fills in
 * the configured issuer, audience and roles claim.
 */
public interface TokenIssuer {

	/**
	 * Issue a token.
	 * @param subject the user's name
	 * @param roles the user's roles
	 * @param lifetime how long the token is valid, at least one second
	 * @return the token, which a client sends as {@code Authorization: Bearer <token>}
	 */
	default String issue(String subject, Collection<String> roles, Duration lifetime) {
		return issue(subject, roles, lifetime, Map.of());
	}

	/**
	 * Issue a token with further claims, which anyone who holds the token can read.
	 * @param subject the user's name
	 * @param roles the user's roles
	 * @param lifetime how long the token is valid, at least one second
	 * @param claims further claims, none of which may be one that the issuer sets
	 * @return the token, which a client sends as {@code Authorization: Bearer <token>}
	 */
	String issue(String subject, Collection<String> roles, Duration lifetime, Map<String, ?> claims);

}
