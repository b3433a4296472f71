package dev.gatehouse.diagnostics;

import dev.gatehouse.internal.exchange.Header;

/**
 * A stage or a mounted middleware whose time is measured.
 *
 * @param name the name that the pipeline gives it
 * @param middleware whether it is the application's
 */
record TimedStep(String name, boolean middleware) {

	/**
	 * The name in Server-Timing: a token, which no mount can share with a stage.
	 */
	String metric() {
		return this.middleware ? "mw-" + (Header.isToken(this.name) ? this.name : this.name.replaceAll("[^\\w.-]", "_"))
				: this.name;
	}

}
