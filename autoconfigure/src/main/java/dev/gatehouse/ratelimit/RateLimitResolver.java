package dev.gatehouse.ratelimit;

import jakarta.servlet.http.HttpServletRequest;

/**
 * Picks the key, limit and cost of each request for a policy whose {@code key} is
 * {@code bean:<name>}. It runs after authentication, so
 * {@link HttpServletRequest#getUserPrincipal()} gives the user.
 */
@FunctionalInterface
public interface RateLimitResolver {

	/**
	 * Decide whose quota a request draws on. An exception fails the request.
	 * @param request the request, whose body should be left unread
	 * @return the key, or {@link RateLimitKey#skip()}
	 */
	RateLimitKey resolve(HttpServletRequest request);

}
