package dev.gatehouse.requestid;

import jakarta.servlet.http.HttpServletRequest;

/**
 * Makes the ID of a request that brings none. A bean of this type replaces the default,
 * which makes random UUIDs.
 */
@FunctionalInterface
public interface RequestIdGenerator {

	/**
	 * Make an ID.
	 * @param request the request
	 * @return 1 to 128 ASCII letters, digits or characters of {@code -_.:=+/@}
	 */
	String generate(HttpServletRequest request);

}
