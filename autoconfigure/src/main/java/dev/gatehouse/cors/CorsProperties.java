package dev.gatehouse.cors;

import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.boot.convert.DurationUnit;

import dev.gatehouse.internal.settings.Section;

/**
 * Settings of the cors stage.
 *
 * @param enabled Whether to apply CORS. It also takes an allowed origin.
 * @param allowedOrigins Origins whose pages may call the application, such as
 * "https://app.example", or "*" for all.
 * @param allowedOriginPatterns Origins with wildcards, such as "https://*.example.com" or
 * "http://localhost:[*]".
 * @param allowedMethods Methods that those pages may use, or "*" for all.
 * @param allowedHeaders Request headers that those pages may send, or "*" for all.
 * @param exposedHeaders Response headers that those pages may read, besides the request
 * ID, the quota and Retry-After.
 * @param allowCredentials Whether those pages may send cookies.
 * @param maxAge How long a browser may reuse a preflight. A bare number is seconds.
 */
@ConfigurationProperties("gatehouse.cors")
record CorsProperties(@DefaultValue("true") boolean enabled, @DefaultValue List<String> allowedOrigins,
		@DefaultValue List<String> allowedOriginPatterns, @DefaultValue( {
				"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE" }) List<String> allowedMethods,
		@DefaultValue("*") List<String> allowedHeaders, @DefaultValue List<String> exposedHeaders,
		@DefaultValue("false") boolean allowCredentials,
		@DefaultValue("30m") @DurationUnit(ChronoUnit.SECONDS) Duration maxAge) implements Section{

}
