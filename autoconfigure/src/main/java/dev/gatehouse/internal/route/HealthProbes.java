package dev.gatehouse.internal.route;

import java.util.ArrayList;
import java.util.List;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.core.env.Environment;
import org.springframework.util.StringUtils;

import dev.gatehouse.internal.exchange.RequestTarget;
import dev.gatehouse.internal.settings.Settings;

/**
 * Recognizes requests for Actuator's health endpoint. Only the exact spelling counts,
 * since being a probe earns exemptions.
 */
public final class HealthProbes {

	private final List<String> paths = new ArrayList<>();

	private final @Nullable String groupPrefix;

	HealthProbes(Environment environment, boolean actuatorPresent) {
		Binder binder = Binder.get(environment);
		String servletPath = trim(read(binder, "spring.mvc.servlet.path", ""));
		String managementPort = read(binder, "management.server.port", "");
		boolean samePort = managementPort.isEmpty()
				|| (!managementPort.equals("0") && managementPort.equals(read(binder, "server.port", "8080")));
		String health = servletPath + trim(read(binder, "management.endpoints.web.base-path", "/actuator"))
				+ trim("/" + read(binder, "management.endpoints.web.path-mapping.health", "health")).replace("//", "/");
		this.groupPrefix = (actuatorPresent && samePort) ? health + "/" : null;
		if (this.groupPrefix != null) {
			this.paths.add(health);
		}
		if (!actuatorPresent) {
			return;
		}
		if (Boolean.parseBoolean(read(binder, "management.endpoint.health.probes.add-additional-paths", "false"))) {
			this.paths.addAll(List.of(servletPath + "/livez", servletPath + "/readyz"));
		}
		for (ConfigurationPropertyName group : new Settings(environment, "management.endpoint.health.group")
			.children()) {
			binder.bind(group.append("additional-path"), Bindable.of(String.class)).ifBound((path) -> {
				if (path.startsWith("server:")) {
					this.paths.add(servletPath + ("/" + path.substring("server:".length())).replace("//", "/"));
				}
			});
		}
	}

	private static String read(Binder binder, String key, String fallback) {
		return binder.bind(key, String.class).orElseGet(() -> fallback);
	}

	private static String trim(String path) {
		return StringUtils.trimTrailingCharacter(path, '/');
	}

	public boolean matches(RequestTarget target) {
		String uri = target.getUri();
		int start = target.getContextPath().length();
		boolean found = this.groupPrefix != null && uri.startsWith(this.groupPrefix, start)
				&& isName(uri, start + this.groupPrefix.length());
		for (int i = 0; !found && i < this.paths.size(); i++) {
			String path = this.paths.get(i);
			found = uri.length() == start + path.length() && uri.endsWith(path);
		}
		return found && (target.getMethod().equals("GET") || target.getMethod().equals("HEAD"));
	}

	private static boolean isName(String uri, int start) {
		return uri.chars().skip(start).allMatch((c) -> Character.isLetterOrDigit(c) || c == '-' || c == '_');
	}

}
