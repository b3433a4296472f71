package dev.gatehouse;

import java.io.IOException;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;

import org.springframework.http.ProblemDetail;

/**
 * Writes the body of every error response. Declare a bean of this type to send something
 * other than {@code application/problem+json}.
 */
@FunctionalInterface
public interface ProblemWriter {

	/**
	 * Set the content type and write the body. The status is already set.
	 * @param problem the problem to write
	 * @param request the request that is being answered
	 * @param response a response with nothing written to it
	 * @throws IOException if writing fails
	 */
	void write(ProblemDetail problem, HttpServletRequest request, HttpServletResponse response) throws IOException;

}
