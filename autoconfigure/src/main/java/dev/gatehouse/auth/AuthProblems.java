package dev.gatehouse.auth;

import java.io.IOException;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;

import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;

import dev.gatehouse.ProblemException;
import dev.gatehouse.Stage;
import dev.gatehouse.internal.problem.AbandonedBodyRemover;
import dev.gatehouse.internal.problem.Problems;

/**
 * The problems with which a request is refused, whoever's filter refused it.
 */
final class AuthProblems {

	private AuthProblems() {
	}

	static void send(Problems problems, HttpServletRequest request, HttpServletResponse response,
			ProblemException refusal) throws IOException {
		// An include cannot set a status, so its content is just left out.
		if (request.getDispatcherType() == DispatcherType.INCLUDE) {
			return;
		}
		// The view that forwarded has set a locale and a charset.
		if (request.getDispatcherType() == DispatcherType.FORWARD && !response.isCommitted()) {
			AbandonedBodyRemover.discard(response, refusal.getStatusCode().value());
		}
		problems.send(request, response, refusal, Stage.AUTH);
	}

	static ProblemException authenticationRequired() {
		return new ProblemException(HttpStatus.UNAUTHORIZED, "AUTHENTICATION_REQUIRED",
				"This request needs credentials.");
	}

	static ProblemException badToken(boolean expired) {
		return expired ? new ProblemException(HttpStatus.UNAUTHORIZED, "TOKEN_EXPIRED", "The token has expired.")
				: new ProblemException(HttpStatus.UNAUTHORIZED, "TOKEN_INVALID", "The token is not valid.");
	}

	/**
	 * Spring Security tells an expired token from an invalid one in words alone.
	 */
	static boolean saysExpired(String description) {
		return description.contains("Jwt expired at");
	}

	static ProblemException badApiKey() {
		return new ProblemException(HttpStatus.UNAUTHORIZED, "API_KEY_INVALID", "The API key is not valid.");
	}

	static ProblemException badCredentials() {
		return new ProblemException(HttpStatus.UNAUTHORIZED, "CREDENTIALS_INVALID", "The credentials are not valid.");
	}

	static ProblemException accessDenied() {
		return new ProblemException(HttpStatus.FORBIDDEN, "ACCESS_DENIED", "You may not send this request.");
	}

	static ProblemException badCsrfToken() {
		return new ProblemException(HttpStatus.FORBIDDEN, "CSRF_TOKEN_INVALID", "The CSRF token is missing or wrong.");
	}

	static ProblemException unavailable(Throwable cause) {
		return new ProblemException(HttpStatus.SERVICE_UNAVAILABLE, "AUTH_UNAVAILABLE",
				"Credentials cannot be checked at the moment.", cause)
			.withHeader(HttpHeaders.RETRY_AFTER, "5");
	}

	static ProblemException rejected() {
		return new ProblemException(HttpStatus.BAD_REQUEST, "REQUEST_REJECTED",
				"The request's method, path, headers or parameters are not acceptable.");
	}

}
