package dev.gatehouse.body;

import jakarta.servlet.http.HttpServletRequest;

import dev.gatehouse.ProblemException;

/**
 * Checks a request's body, usually against a signature, before anything else reads it.
 * Name the bean in a route's {@code body.verifier}; the handler still receives the body
 * in whatever form it declares.
 */
@FunctionalInterface
public interface BodyVerifier {

	/**
	 * Decide whether a request may go on. Every request of the route comes here, also one
	 * without a body. To refuse in other words, throw a {@link ProblemException}.
	 * @param request the request with its headers as sent; its stream has been read
	 * @param body the whole body, inflated if it has a {@code Content-Encoding} and
	 * otherwise exactly as sent; it must not be changed
	 * @return false to refuse with 403 and the code {@code BODY_NOT_VERIFIED}
	 */
	boolean verify(HttpServletRequest request, byte[] body);

}
