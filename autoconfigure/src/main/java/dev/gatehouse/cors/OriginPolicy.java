package dev.gatehouse.cors;

import jakarta.servlet.http.HttpServletRequest;

/**
 * Allows origins that are not known at start-up, such as customers' own domains. A bean
 * of this type is asked about each origin that the properties do not allow.
 */
@FunctionalInterface
public interface OriginPolicy {

	/**
	 * Decide on an origin. This runs ahead of the rate limits, so it should be cheap.
	 * @param origin the request's {@code Origin} header
	 * @param request the request, which may be a preflight
	 * @return whether pages on that origin may call the application
	 */
	boolean allows(String origin, HttpServletRequest request);

}
