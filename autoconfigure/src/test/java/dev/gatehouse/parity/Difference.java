package dev.gatehouse.parity;

/**
 * All the ways in which an application may behave differently with the starter.
 * {@code docs/server-differences.md} repeats each sentence.
 */
public enum Difference {

	/** Always allowed, for the names in {@link Transcript}. */
	ADDED_HEADERS("Responses gain the request ID, security, quota and `Vary` headers."),

	/** Always allowed. */
	SESSION_COOKIE(
			"The session cookie is `HttpOnly` and `SameSite=Lax`, and over HTTPS `Secure`, unless the application says otherwise."),

	/** Always allowed, where the starter answers with a problem of the same status. */
	PROBLEMS("An error that the server or Spring Boot would render is a problem, with the same status."),

	/** Always allowed, where the body is encoded. */
	COMPRESSION("A compressed body has its own `Content-Encoding`, length and `ETag`, and no `Accept-Ranges`."),

	/** Always allowed on the cached route. */
	CACHE("A cached route adds `ETag`, `Age` and `Cache-Status`, and commits a body only once it is whole."),

	/** Never compared. */
	WRAPPERS("The request and response are wrappers of the server's own, and the request has more attributes."),

	/** Allowed in a {@link Sequence}. */
	LATE_CALLS(
			"A call on a response that has ended may be ignored where the server would throw, or the other way round."),

	/** For a case to ask for. The starter must then answer 500 or break the response. */
	FAILURES("A handler that fails gives a 500 or a broken connection, never a response that looks whole."),

	/** For a case to ask for. The starter must then answer with a 4xx problem. */
	REFUSED_INPUT("A request that is malformed or over a limit gets a 4xx problem."),

	/** This and the rest are left out of the comparison, and have wire tests instead. */
	HELD_CLOSE(
			"A `close()` of the response reaches the client when the handler returns, or after 250ms if it ends no download."),

	WRONG_LENGTH(
			"A response whose `Content-Length` is not the length of its body is cut at that length, broken off or a 500, though not always as the server would choose."),

	DECODED_BODY(
			"A request body is inflated, and text and forms are read in the charset that the client names and arrive as UTF-8, with headers to match."),

	CONTINUE(
			"`100 Continue` is sent when the body is first read, which asking for the length of a text body also does."),

	NESTED_KEYS(
			"Names such as `user[name]` bind to objects, and a name that does not fit gets a 400, as do names that lead to too many nested records."),

	STILL_READABLE(
			"Input that a server loses can still be read: a form by `@RequestBody` after its parameters, a part after `write`, a field after `delete`, the query after a multipart stream."),

	SPECIFICATION(
			"Where a server departs from the specifications, Gatehouse follows them: query parameters precede multipart fields, an empty pair is no parameter and a nameless one is, a spent stream is finished, a broken upload is an `IOException`."),

	OUTER_FILTERS(
			"A filter ordered ahead of `Stage.BODY` finds no form fields or parts once the chain has parsed them."),

	REFUSED_TARGETS(
			"`TRACE` is refused on Jetty too, and a path with dot or empty segments gets a 400 where a rule depends on how it is read."),

	SWALLOW_SIZE("Tomcat reads on through more of a refused body, so that the client gets its answer.");

	private final String sentence;

	Difference(String sentence) {
		this.sentence = sentence;
	}

	String sentence() {
		return this.sentence;
	}

}
