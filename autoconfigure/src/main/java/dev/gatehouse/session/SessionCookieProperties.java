package dev.gatehouse.session;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

import dev.gatehouse.internal.settings.Global;
import dev.gatehouse.internal.settings.Section;

/**
 * Settings of the session cookie's defaults.
 *
 * @param enabled Whether to make the session cookie HttpOnly, SameSite=Lax and, over
 * HTTPS, Secure, where "server.servlet.session.cookie" does not say otherwise.
 */
@Global
@ConfigurationProperties("gatehouse.session")
record SessionCookieProperties(@DefaultValue("true") boolean enabled) implements Section {

}
