package dev.gatehouse.internal.problem;

import org.springframework.http.HttpStatusCode;

import dev.gatehouse.ProblemException;

/**
 * The code and the detail of a problem of which only the status is known. The table is
 * ours because the names of Spring's constants change between its versions.
 */
public final class StatusCodes {

	private StatusCodes() {
	}

	public static boolean isError(int status) {
		return status >= 400 && status <= 599;
	}

	public static String codeOf(int status) {
		return entry(status).code();
	}

	public static String detailOf(int status) {
		return entry(status).detail();
	}

	public static ProblemException problem(int status) {
		return problem(status, detailOf(status));
	}

	public static ProblemException problem(int status, String detail) {
		return new ProblemException(HttpStatusCode.valueOf(status), codeOf(status), detail);
	}

	private static Entry entry(int status) {
		return switch (status) {
			case 400 -> new Entry("BAD_REQUEST", "The request is malformed.");
			case 401 -> new Entry("UNAUTHORIZED", "The request needs valid credentials.");
			case 402 -> new Entry("PAYMENT_REQUIRED", "The request needs payment.");
			case 403 -> new Entry("FORBIDDEN", "The request is not allowed.");
			case 404 -> new Entry("NOT_FOUND", "There is nothing at this path.");
			case 405 -> new Entry("METHOD_NOT_ALLOWED", "This path does not support the request's method.");
			case 406 ->
				new Entry("NOT_ACCEPTABLE", "The response is not available in a type that the request accepts.");
			case 408 -> new Entry("REQUEST_TIMEOUT", "The request did not arrive in time.");
			case 409 -> new Entry("CONFLICT", "The request conflicts with the resource's current state.");
			case 410 -> new Entry("GONE", "The resource is gone.");
			case 411 -> new Entry("LENGTH_REQUIRED", "The request needs a Content-Length.");
			case 412 -> new Entry("PRECONDITION_FAILED", "A precondition of the request does not hold.");
			case 413 -> new Entry("CONTENT_TOO_LARGE", "The request's body is too large.");
			case 414 -> new Entry("URI_TOO_LONG", "The request's URI is too long.");
			case 415 -> new Entry("UNSUPPORTED_MEDIA_TYPE", "This path does not take a body of this type.");
			case 416 -> new Entry("RANGE_NOT_SATISFIABLE", "The requested range lies outside the resource.");
			case 417 -> new Entry("EXPECTATION_FAILED", "The server cannot meet the request's Expect header.");
			case 421 -> new Entry("MISDIRECTED_REQUEST", "This server does not answer for the request's host.");
			case 422 -> new Entry("UNPROCESSABLE_CONTENT", "The request's content cannot be acted on.");
			case 423 -> new Entry("LOCKED", "The resource is locked.");
			case 424 -> new Entry("FAILED_DEPENDENCY", "An action that the request depends on failed.");
			case 425 -> new Entry("TOO_EARLY", "The request was sent as early data.");
			case 426 -> new Entry("UPGRADE_REQUIRED", "The request needs another protocol.");
			case 428 -> new Entry("PRECONDITION_REQUIRED", "The request must be conditional.");
			case 429 -> new Entry("TOO_MANY_REQUESTS", "There have been too many requests.");
			case 431 -> new Entry("HEADERS_TOO_LARGE", "The request's headers are too large.");
			case 451 -> new Entry("UNAVAILABLE_FOR_LEGAL_REASONS", "The resource is withheld for legal reasons.");
			case 500 -> new Entry("INTERNAL_SERVER_ERROR", "The server could not complete the request.");
			case 501 -> new Entry("NOT_IMPLEMENTED", "The server does not support what the request asks.");
			case 502 -> new Entry("BAD_GATEWAY", "A service that this one depends on failed.");
			case 503 -> new Entry("SERVICE_UNAVAILABLE", "The service cannot answer at the moment.");
			case 504 -> new Entry("GATEWAY_TIMEOUT", "A service that this one depends on did not answer in time.");
			case 505 -> new Entry("HTTP_VERSION_NOT_SUPPORTED", "The server does not support this version of HTTP.");
			case 507 -> new Entry("INSUFFICIENT_STORAGE", "The server has no room to complete the request.");
			default -> new Entry("HTTP_" + status,
					(status < 500) ? "The request was refused." : "The server could not complete the request.");
		};
	}

	private record Entry(String code, String detail) {
	}

}
