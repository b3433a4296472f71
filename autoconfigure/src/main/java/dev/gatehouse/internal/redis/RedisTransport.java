package dev.gatehouse.internal.redis;

import java.util.List;
import java.util.concurrent.Future;

import org.jspecify.annotations.Nullable;

import org.springframework.context.ApplicationContext;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import org.springframework.util.ClassUtils;

/**
 * Carries scripts to Redis over one kind of client.
 */
interface RedisTransport {

	/**
	 * The transport for the application's client. Call this only if Spring Data Redis is
	 * there.
	 */
	static @Nullable RedisTransport find(ApplicationContext context) {
		RedisConnectionFactory factory = context.getBeanProvider(RedisConnectionFactory.class).getIfUnique();
		if (ClassUtils.isPresent("io.lettuce.core.RedisClient", context.getClassLoader())
				&& factory instanceof LettuceConnectionFactory lettuce) {
			return new LettuceTransport(lettuce);
		}
		return (factory != null) ? new BlockingTransport(factory) : null;
	}

	/**
	 * Drop the connection with whatever is queued on it, and make another. May block.
	 */
	void reconnect();

	/**
	 * Send a script without blocking. Cancelling the result withdraws the script if it
	 * has not left yet.
	 */
	Future<List<Object>> eval(LuaScript script, byte[][] keys, byte[][] arguments);

	/**
	 * Delete the keys that match a glob. Blocks.
	 */
	void deleteMatching(String pattern);

	boolean isCluster();

	/**
	 * Let go of connections and threads, until the next {@link #reconnect()}.
	 */
	void close();

}
