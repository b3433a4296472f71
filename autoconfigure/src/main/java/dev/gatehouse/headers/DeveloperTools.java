package dev.gatehouse.headers;

import java.util.ArrayList;
import java.util.List;

import org.springframework.core.env.Environment;

import dev.gatehouse.internal.exchange.RequestTarget;
import dev.gatehouse.internal.route.ServedPaths;

/**
 * The pages that Spring Boot serves for developers where the application switches them
 * on. They need inline scripts and scripts from a CDN.
 */
final class DeveloperTools {

	private final List<String> paths = new ArrayList<>();

	DeveloperTools(Environment environment) {
		if (environment.getProperty("spring.h2.console.enabled", boolean.class, false)) {
			this.paths.add(ServedPaths.read(environment, "spring.h2.console.path", "/h2-console"));
		}
		if (environment.getProperty("spring.graphql.graphiql.enabled", boolean.class, false)) {
			this.paths.add(ServedPaths.of(environment).servletPath()
					+ ServedPaths.read(environment, "spring.graphql.graphiql.path", "/graphiql"));
		}
	}

	boolean isEmpty() {
		return this.paths.isEmpty();
	}

	boolean serve(RequestTarget target) {
		for (String tool : this.paths) {
			String path = target.getPath().value();
			// No dot segment or escape, by which the path could lead to another page.
			if (path.startsWith(tool) && path.substring(tool.length()).matches("/?|/\\w[\\w.-]*") && !tool.isEmpty()) {
				return true;
			}
		}
		return false;
	}

}
