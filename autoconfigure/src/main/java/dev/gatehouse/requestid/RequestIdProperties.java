package dev.gatehouse.requestid;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

import dev.gatehouse.internal.settings.Global;
import dev.gatehouse.internal.settings.Section;

/**
 * Settings of the request-id stage.
 *
 * @param enabled Whether to give requests an ID.
 * @param header Header that carries the ID, on requests and responses.
 * @param trustIncoming Whether to keep an ID that the request brings, provided that it is
 * 1 to 128 safe characters.
 * @param propagate Whether RestClients built by Spring Boot send the ID on.
 */
@ConfigurationProperties("gatehouse.request-id")
record RequestIdProperties(@DefaultValue("true") boolean enabled, @Global @DefaultValue("X-Request-Id") String header,
		@DefaultValue("true") boolean trustIncoming,
		@Global @DefaultValue("true") boolean propagate) implements Section {

}
