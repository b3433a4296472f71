package dev.gatehouse.headers;

/**
 * The nonce that lets one response's inline scripts run. Handlers can declare a parameter
 * of this type, and templates read the request attribute {@code cspNonce}. There is one
 * only where {@code gatehouse.headers.content-security-policy.nonce} is true.
 *
 * @param value the text for a {@code nonce} attribute
 */
public record CspNonce(String value) {

	/**
	 * Return the value, so that a template can print the nonce as it is.
	 */
	@Override
	public String toString() {
		return this.value;
	}

}
