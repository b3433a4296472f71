package dev.gatehouse.openapi;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

import dev.gatehouse.internal.settings.Global;
import dev.gatehouse.internal.settings.Section;

/**
 * Settings of the OpenAPI description.
 *
 * @param enabled Whether springdoc's document describes problems, error statuses, quota
 * headers and security schemes.
 */
@ConfigurationProperties("gatehouse.openapi")
record OpenApiProperties(@Global @DefaultValue("false") boolean enabled) implements Section {

}
