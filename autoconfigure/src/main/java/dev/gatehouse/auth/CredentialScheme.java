package dev.gatehouse.auth;

import jakarta.servlet.http.HttpServletRequest;

import org.springframework.http.HttpHeaders;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.core.context.SecurityContextHolderStrategy;

import dev.gatehouse.auth.AuthProperties.SchemeName;
import dev.gatehouse.internal.exchange.StageHeader;
import dev.gatehouse.internal.problem.Problems;

/**
 * One kind of credentials that a request can carry. They are checked once, and their user
 * is kept for the request's later dispatches, so that a stream outlives its token.
 */
interface CredentialScheme {

	/** The request attribute with the user that a token gave. */
	String TOKEN_USER = CredentialScheme.class.getName() + ".token";

	/** Shared caches know to be careful with Authorization, but with no other header. */
	StageHeader PRIVATE = StageHeader.of(HttpHeaders.CACHE_CONTROL, "private");

	SchemeName name();

	/**
	 * Whether the request has credentials that no other site can make a browser send.
	 */
	boolean isUnforgeable(HttpServletRequest request, AccessRules rules);

	void addFilter(HttpSecurity http, AccessRules rules, SecurityContextHolderStrategy holder, Problems problems);

	/**
	 * The value of {@code WWW-Authenticate} that asks for these credentials.
	 */
	String challenge();

	/**
	 * A few words, none of them secret.
	 */
	String summary();

}
