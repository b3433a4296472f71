package dev.gatehouse.internal.route;

import java.util.ArrayList;
import java.util.List;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.core.env.Environment;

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
		if (!actuatorPresent) {
			this.groupPrefix = null;
			return;
		}
		ServedPaths served = ServedPaths.of(environment);
		String servletPath = served.servletPath();
		String name = ServedPaths.read(environment, "management.endpoints.web.path-mapping.health", "health");
		String health = served.endpoints() + (name.isEmpty() ? "" : rooted(name));
		this.groupPrefix = (served.managementContext() == null) ? health + "/" : null;
		if (this.groupPrefix != null) {
			this.paths.add(health);
		}
		if (Boolean.parseBoolean(
				ServedPaths.read(environment, "management.endpoint.health.probes.add-additional-paths", "false"))) {
			this.paths.addAll(List.of(servletPath + "/livez", servletPath + "/readyz"));
		}
		for (ConfigurationPropertyName group : new Settings(environment, "management.endpoint.health.group")
			.children()) {
			String path = Binder.get(environment)
				.bind(group.append("additional-path"), Bindable.of(String.class))
				.orElseGet(() -> "");
			if (path.startsWith("server:")) {
				this.paths.add(servletPath + rooted(path.substring("server:".length())));
			}
		}
	}

	private static String rooted(String path) {
		return path.startsWith("/") ? path : "/" + path;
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
