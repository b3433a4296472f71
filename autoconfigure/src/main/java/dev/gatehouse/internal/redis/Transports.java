package dev.gatehouse.internal.redis;

import org.jspecify.annotations.Nullable;

import org.springframework.context.ApplicationContext;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import org.springframework.util.ClassUtils;

/**
 * Picks the transport for the application's client. Loaded only if Spring Data Redis is
 * there.
 */
final class Transports {

	private Transports() {
	}

	static @Nullable Transport find(ApplicationContext context) {
		RedisConnectionFactory factory = context.getBeanProvider(RedisConnectionFactory.class).getIfUnique();
		if (factory == null) {
			return null;
		}
		Transport blocking = new BlockingTransport(factory);
		if (ClassUtils.isPresent("io.lettuce.core.RedisClient", context.getClassLoader())
				&& factory instanceof LettuceConnectionFactory lettuce) {
			return LettuceTransport.over(lettuce, blocking);
		}
		return blocking;
	}

}
