package dev.gatehouse.proxy;

import java.util.List;
import java.util.Locale;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.cloud.CloudPlatform;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.core.env.Environment;
import org.springframework.util.StringUtils;

/**
 * Whether Spring Boot has been told to read forwarded headers itself.
 *
 * @param key the property that says so, if one does
 * @param strategy its value, or the one that Boot deduces from the platform
 */
record BootForwarding(@Nullable String key, String strategy) {

	static final String STRATEGY = "server.forward-headers-strategy";

	/** The property's name from Spring Boot 4.2 on. */
	static final String STRATEGY_4_2 = "server.request.header.forwarded.strategy";

	static BootForwarding of(Environment environment) {
		Binder binder = Binder.get(environment);
		for (String key : List.of("server.tomcat.remoteip.remote-ip-header",
				"server.tomcat.remoteip.protocol-header")) {
			if (StringUtils.hasText(binder.bind(key, String.class).orElse(null))) {
				return new BootForwarding(key, "native");
			}
		}
		for (String key : List.of(STRATEGY_4_2, STRATEGY)) {
			String strategy = binder.bind(key, String.class).orElse(null);
			if (StringUtils.hasText(strategy)) {
				return new BootForwarding(key, strategy.strip().toLowerCase(Locale.ROOT));
			}
		}
		CloudPlatform platform = CloudPlatform.getActive(environment);
		return new BootForwarding(null, (platform != null && platform.isUsingForwardHeaders()) ? "native" : "none");
	}

	boolean isOn() {
		return !this.strategy.equals("none");
	}

}
