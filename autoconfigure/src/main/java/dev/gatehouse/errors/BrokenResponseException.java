package dev.gatehouse.errors;

/**
 * Thrown at a server that offers no other way to break the connection.
 */
final class BrokenResponseException extends RuntimeException {

	private static final long serialVersionUID = 1L;

	BrokenResponseException(Throwable cause) {
		super("The request failed after its response had begun", cause);
	}

}
