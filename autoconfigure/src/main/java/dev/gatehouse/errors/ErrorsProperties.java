package dev.gatehouse.errors;

import java.util.Map;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.ConfigurationPropertiesSource;
import org.springframework.boot.context.properties.bind.DefaultValue;

import dev.gatehouse.internal.settings.Global;
import dev.gatehouse.internal.settings.Section;

/**
 * Settings of the errors stage.
 *
 * @param enabled Whether to answer the application's and the server's errors with
 * problems. What other stages reject gets a problem either way.
 * @param includeDetails Whether problems show the exception's class, message and stack
 * trace. For development only.
 * @param typeBaseUri URI to which a problem's code is appended, in lower case with
 * hyphens, to make its type. Without one, the type is "about:blank".
 * @param mappings Problems for exceptions, by class name in square brackets. A mapping
 * also covers subclasses.
 */
@ConfigurationProperties("gatehouse.errors")
record ErrorsProperties(@DefaultValue("true") boolean enabled, @DefaultValue("false") boolean includeDetails,
		@Global @Nullable String typeBaseUri, @DefaultValue Map<String, Mapping> mappings) implements Section {

	/**
	 * The problem for one class of exception.
	 *
	 * @param status Status, from 400 to 599.
	 * @param code Code, in upper snake case. Defaults to that of the status.
	 * @param detail Detail. Defaults to a sentence about the status.
	 * @param includeMessage Whether the exception's message, if it has one, is the
	 * detail.
	 */
	@ConfigurationPropertiesSource
	record Mapping(@Nullable Integer status, @Nullable String code, @Nullable String detail,
			@DefaultValue("false") boolean includeMessage) {
	}

}
