package dev.gatehouse.auth;

import jakarta.servlet.http.HttpServletRequest;

import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.security.core.Authentication;

import dev.gatehouse.ProblemException;

/**
 * One kind of credentials that a request can carry.
 */
interface Scheme {

	boolean isOffered(HttpServletRequest request);

	/**
	 * Check the credentials that a request offers.
	 * @throws ProblemException if they are wrong or cannot be checked
	 */
	Authentication authenticate(HttpServletRequest request);

	/**
	 * The value of {@code WWW-Authenticate} that asks for these credentials.
	 */
	String challenge();

	/**
	 * A few words, none of them secret.
	 */
	String summary();

	static ProblemException unavailable(Throwable cause) {
		return new ProblemException(HttpStatus.SERVICE_UNAVAILABLE, "AUTH_UNAVAILABLE",
				"Credentials cannot be checked at the moment.", cause)
			.withHeader(HttpHeaders.RETRY_AFTER, "5");
	}

}
