package dev.gatehouse.proxy;

import java.util.List;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

import dev.gatehouse.internal.settings.Section;

/**
 * Settings of the proxy stage.
 *
 * @param enabled Whether to look at forwarded headers.
 * @param trusted Proxies whose forwarded headers count: "loopback", "private", addresses
 * or CIDR ranges.
 * @param hops Number of proxies in front of the application, for when their addresses are
 * unknown. Safe only if no client can get around them.
 * @param header Where the proxies put the client's address: "x-forwarded", "forwarded"
 * (RFC 7239) or the name of one header, such as "CF-Connecting-IP".
 * @param trustHost Whether to take the host from the proxies too. Turn it off if they
 * pass on a client's own X-Forwarded-Host.
 */
@ConfigurationProperties("gatehouse.proxy")
record ProxyProperties(@DefaultValue("true") boolean enabled, @DefaultValue List<String> trusted,
		@DefaultValue("0") int hops, @DefaultValue("x-forwarded") String header,
		@DefaultValue("true") boolean trustHost) implements Section {

}
