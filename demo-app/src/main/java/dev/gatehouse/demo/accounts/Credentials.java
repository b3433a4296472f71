package dev.gatehouse.demo.accounts;

import jakarta.validation.constraints.NotNull;
import jakarta.validation.constraints.Pattern;

import dev.gatehouse.sanitize.Clean;

import static dev.gatehouse.sanitize.Clean.Step.LOWER_CASE;
import static dev.gatehouse.sanitize.Clean.Step.TRIM;

record Credentials(@Clean( {
		TRIM, LOWER_CASE }) @NotNull @Pattern(regexp = "[a-z0-9._-]{3,32}") String name, @NotNull String password){

	/**
	 * Leaves the password out of Spring's debug log.
	 */
	@Override
	public String toString() {
		return this.name;
	}

}
