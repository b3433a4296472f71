package dev.gatehouse.demo.upstream;

/**
 * How the stand-in treats its caller.
 */
enum Behaviour {

	/** Fails every other call. */
	FLAKY,

	/** Fails every call. */
	BROKEN,

	/** Takes longer than {@code spring.http.clients.read-timeout}. */
	SLOW

}
