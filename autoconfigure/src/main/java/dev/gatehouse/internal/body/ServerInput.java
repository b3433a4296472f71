package dev.gatehouse.internal.body;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;

/**
 * What a server must be told, request by request, about a body that it is not to read.
 */
interface ServerInput {

	ServerInput GENERIC = new ServerInput() {
	};

	/**
	 * Keep the server from looking for parameters in the content. Most stop once its
	 * stream has been taken.
	 */
	default void keepFromParsing(HttpServletRequest request) {
	}

	/**
	 * Keep the connection open after a refusal. If it closes under a client that is still
	 * sending, that client sees a reset in place of the response.
	 */
	default void linger(HttpServletRequest request, HttpServletResponse response) {
	}

}
