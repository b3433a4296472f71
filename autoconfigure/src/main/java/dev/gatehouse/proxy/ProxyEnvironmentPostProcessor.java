package dev.gatehouse.proxy;

import java.util.Map;
import java.util.stream.Stream;

import org.springframework.boot.EnvironmentPostProcessor;
import org.springframework.boot.SpringApplication;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.MapPropertySource;
import org.springframework.util.ClassUtils;

import dev.gatehouse.internal.settings.Settings;

/**
 * On a cloud platform Spring Boot lets the server read forwarded headers unasked. Where
 * the application has named its proxies to Gatehouse, this keeps them from being read
 * twice.
 */
class ProxyEnvironmentPostProcessor implements EnvironmentPostProcessor {

	@Override
	public void postProcessEnvironment(ConfigurableEnvironment environment, SpringApplication application) {
		BootForwarding boot = BootForwarding.of(environment);
		if (boot.key() == null && boot.isOn() && namesProxies(environment)) {
			boolean renamed = ClassUtils.isPresent(
					"org.springframework.boot.web.server.autoconfigure.ForwardedHeaderStrategy",
					application.getClassLoader());
			environment.getPropertySources()
				.addLast(new MapPropertySource("gatehouseProxy",
						Map.of(renamed ? BootForwarding.STRATEGY_4_2 : BootForwarding.STRATEGY, "none")));
		}
	}

	private static boolean namesProxies(ConfigurableEnvironment environment) {
		if (!environment.getProperty("gatehouse.enabled", boolean.class, true)) {
			return false;
		}
		Settings global = new Settings(environment, "gatehouse.proxy");
		return Stream
			.concat(Stream.of(global),
					new Settings(environment, "gatehouse.routes").children()
						.stream()
						.map((route) -> global.under(new Settings(environment, route + ".proxy"))))
			.map((settings) -> settings.bind(ProxyProperties.class))
			.anyMatch((proxy) -> proxy.enabled() && (proxy.hops() > 0 || !proxy.trusted().isEmpty()));
	}

}
