package dev.gatehouse.requestid;

import org.jspecify.annotations.Nullable;

/**
 * The ID of a request. Handlers can declare a parameter of this type.
 *
 * @param value the ID, as in the response's header
 */
public record RequestId(String value) {

	/**
	 * Return the ID of the request that this thread is working for.
	 * @return the ID, or {@code null} outside a request
	 */
	public static @Nullable RequestId current() {
		String value = CurrentRequestId.get();
		return (value != null) ? new RequestId(value) : null;
	}

	/**
	 * Return the value.
	 */
	@Override
	public String toString() {
		return this.value;
	}

}
