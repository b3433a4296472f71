package dev.gatehouse.internal.body;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.context.properties.bind.BindResult;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.core.env.Environment;
import org.springframework.util.unit.DataSize;

/**
 * The limits that the application has set through Boot's server properties. The server no
 * longer parses forms, so the stages take these as their defaults.
 */
public final class ServerLimits {

	private final Binder binder;

	public ServerLimits(Environment environment) {
		this.binder = Binder.get(environment);
	}

	public long formSize(long fallback) {
		DataSize size = first(DataSize.class, "server.tomcat.max-http-form-post-size",
				"server.jetty.max-http-form-post-size");
		return (size == null) ? fallback : size.isNegative() ? Long.MAX_VALUE : size.toBytes();
	}

	public int parameters(int fallback) {
		return count(fallback, "server.tomcat.max-parameter-count", "server.jetty.max-form-keys");
	}

	public int parts(int fallback) {
		return count(fallback, "server.tomcat.max-part-count", "server.jetty.max-form-keys");
	}

	private int count(int fallback, String... names) {
		Integer count = first(Integer.class, names);
		return (count == null) ? fallback : (count < 0) ? Integer.MAX_VALUE : count;
	}

	private <T> @Nullable T first(Class<T> type, String... names) {
		for (String name : names) {
			BindResult<T> result = this.binder.bind(name, type);
			if (result.isBound()) {
				return result.get();
			}
		}
		return null;
	}

}
