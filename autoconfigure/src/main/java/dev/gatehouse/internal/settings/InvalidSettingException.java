package dev.gatehouse.internal.settings;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.origin.Origin;

/**
 * Stops start-up with the key, the value, where it was set and the remedy.
 */
public final class InvalidSettingException extends RuntimeException {

	private static final long serialVersionUID = 1L;

	private final String description;

	private final String remedy;

	InvalidSettingException(String key, @Nullable Object value, @Nullable Origin origin, String reason, String remedy) {
		this("Invalid Gatehouse setting:\n\n    Property: " + key
				+ ((value != null) ? "\n    Value: \"" + value + "\"" : "")
				+ ((origin != null) ? "\n    Origin: " + origin : "") + "\n    Reason: " + reason, remedy);
	}

	/**
	 * Report a fault that no single key is to blame for, such as a bad annotation.
	 */
	public InvalidSettingException(String description, String remedy) {
		super(description + "\n    Action: " + remedy);
		this.description = description;
		this.remedy = remedy;
	}

	String getDescription() {
		return this.description;
	}

	String getRemedy() {
		return this.remedy;
	}

}
