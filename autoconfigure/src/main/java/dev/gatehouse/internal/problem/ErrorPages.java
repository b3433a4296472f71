package dev.gatehouse.internal.problem;

import jakarta.servlet.http.HttpServletRequest;

/**
 * Tells a stage that holds back a {@code sendError} when to let it go on after all. There
 * is a bean of this type while the errors stage is on.
 */
@FunctionalInterface
public interface ErrorPages {

	/**
	 * Whether the application has an error page of its own for this request and status.
	 */
	boolean covers(HttpServletRequest request, int status);

}
