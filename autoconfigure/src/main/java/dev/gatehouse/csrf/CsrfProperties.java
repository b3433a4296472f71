package dev.gatehouse.csrf;

import java.util.List;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

import dev.gatehouse.internal.settings.Section;

/**
 * Settings of the csrf stage.
 *
 * @param enabled Whether to refuse unsafe requests that a browser marks as cross-origin.
 * @param reportOnly Whether to log such requests and let them pass.
 * @param trustedOrigins Other origins whose pages may send unsafe requests, such as
 * "https://app.example".
 */
@ConfigurationProperties("gatehouse.csrf")
record CsrfProperties(@DefaultValue("false") boolean enabled, @DefaultValue("false") boolean reportOnly,
		@DefaultValue List<String> trustedOrigins) implements Section {

}
