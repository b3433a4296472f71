package dev.gatehouse;

import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;

import org.springframework.core.annotation.Order;
import org.springframework.http.ProblemDetail;

/**
 * Changes problems before they are written. Every bean of this type sees every problem,
 * in {@link Order} order.
 */
@FunctionalInterface
public interface ProblemCustomizer {

	/**
	 * Change a problem. Its status becomes that of the response.
	 * @param problem the problem, complete with {@code code} and {@code requestId}
	 * @param failure the exception behind it, if there is one
	 * @param request the request that is being answered
	 */
	void customize(ProblemDetail problem, @Nullable Throwable failure, HttpServletRequest request);

}
