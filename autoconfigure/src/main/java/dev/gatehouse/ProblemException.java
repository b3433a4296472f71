package dev.gatehouse;

import java.util.Set;

import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpStatus;
import org.springframework.http.HttpStatusCode;
import org.springframework.http.ProblemDetail;
import org.springframework.util.Assert;
import org.springframework.web.ErrorResponseException;

/**
 * An error that the client is told about as an RFC 9457 problem. Throw it from a handler,
 * a filter or anything they call: <pre>
 * throw ProblemException.notFound("There is no such note.").with("id", id);
 * </pre> The detail and the members reach the client; the cause never does.
 */
public class ProblemException extends ErrorResponseException {

	private static final long serialVersionUID = 1L;

	private static final Set<String> RESERVED = Set.of("type", "title", "status", "detail", "instance", "code",
			"requestId", "traceId");

	private final String code;

	/**
	 * Create a problem.
	 * @param status a 4xx or 5xx status
	 * @param code a stable name that clients can switch on, such as {@code OUT_OF_STOCK}
	 * @param detail what went wrong, for a person to read
	 */
	public ProblemException(HttpStatusCode status, String code, String detail) {
		this(status, code, detail, null);
	}

	/**
	 * Create a problem with a cause.
	 * @param status a 4xx or 5xx status
	 * @param code a stable name that clients can switch on, such as {@code OUT_OF_STOCK}
	 * @param detail what went wrong, for a person to read
	 * @param cause the failure behind it, for the log
	 */
	@SuppressWarnings("this-escape")
	public ProblemException(HttpStatusCode status, String code, String detail, @Nullable Throwable cause) {
		super(status, body(status, code, detail), cause);
		this.code = code;
		if (status.is5xxServerError()) {
			super.fillInStackTrace();
		}
	}

	private static ProblemDetail body(HttpStatusCode status, String code, String detail) {
		Assert.isTrue(status.isError(), () -> "'status' must be 4xx or 5xx, not " + status.value());
		Assert.hasText(code, "'code' must not be empty");
		ProblemDetail body = ProblemDetail.forStatusAndDetail(status, detail);
		body.setProperty("code", code);
		return body;
	}

	/**
	 * Create a 400 problem with the code {@code BAD_REQUEST}.
	 * @param detail what went wrong
	 * @return the problem
	 */
	public static ProblemException badRequest(String detail) {
		return new ProblemException(HttpStatus.BAD_REQUEST, "BAD_REQUEST", detail);
	}

	/**
	 * Create a 401 problem with the code {@code UNAUTHORIZED}.
	 * @param detail what went wrong
	 * @return the problem
	 */
	public static ProblemException unauthorized(String detail) {
		return new ProblemException(HttpStatus.UNAUTHORIZED, "UNAUTHORIZED", detail);
	}

	/**
	 * Create a 403 problem with the code {@code FORBIDDEN}.
	 * @param detail what went wrong
	 * @return the problem
	 */
	public static ProblemException forbidden(String detail) {
		return new ProblemException(HttpStatus.FORBIDDEN, "FORBIDDEN", detail);
	}

	/**
	 * Create a 404 problem with the code {@code NOT_FOUND}.
	 * @param detail what went wrong
	 * @return the problem
	 */
	public static ProblemException notFound(String detail) {
		return new ProblemException(HttpStatus.NOT_FOUND, "NOT_FOUND", detail);
	}

	/**
	 * Create a 409 problem with the code {@code CONFLICT}.
	 * @param detail what went wrong
	 * @return the problem
	 */
	public static ProblemException conflict(String detail) {
		return new ProblemException(HttpStatus.CONFLICT, "CONFLICT", detail);
	}

	/**
	 * Create a 422 problem with the code {@code UNPROCESSABLE_CONTENT}.
	 * @param detail what went wrong
	 * @return the problem
	 */
	public static ProblemException unprocessableContent(String detail) {
		return new ProblemException(HttpStatus.UNPROCESSABLE_CONTENT, "UNPROCESSABLE_CONTENT", detail);
	}

	/**
	 * Create a 503 problem with the code {@code SERVICE_UNAVAILABLE}.
	 * @param detail what went wrong
	 * @return the problem
	 */
	public static ProblemException serviceUnavailable(String detail) {
		return new ProblemException(HttpStatus.SERVICE_UNAVAILABLE, "SERVICE_UNAVAILABLE", detail);
	}

	/**
	 * Return the problem's code.
	 * @return the code
	 */
	public String getCode() {
		return this.code;
	}

	/**
	 * Add a member to the problem's body.
	 * @param name the member's name, which must not be one that every problem has
	 * @param value anything that can be written as JSON
	 * @return this problem
	 */
	public ProblemException with(String name, @Nullable Object value) {
		Assert.isTrue(!RESERVED.contains(name), () -> "'" + name + "' is a standard member of a problem");
		getBody().setProperty(name, value);
		return this;
	}

	/**
	 * Add a header to the response.
	 * @param name the header's name
	 * @param value the header's value
	 * @return this problem
	 */
	public ProblemException withHeader(String name, String value) {
		getHeaders().add(name, value);
		return this;
	}

	/**
	 * Do nothing. A 4xx is never logged with its stack and a flood of them should be
	 * cheap, so only the constructor records one, and only for a 5xx.
	 * @return this problem
	 */
	@Override
	public Throwable fillInStackTrace() {
		return this;
	}

}
