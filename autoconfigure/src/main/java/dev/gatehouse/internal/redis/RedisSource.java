package dev.gatehouse.internal.redis;

import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

import org.jspecify.annotations.Nullable;

import org.springframework.beans.factory.DisposableBean;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.SmartLifecycle;
import org.springframework.core.env.Environment;
import org.springframework.util.ClassUtils;

import dev.gatehouse.internal.settings.Section;
import dev.gatehouse.internal.settings.Settings;

/**
 * Hands out the one {@link SharedRedis}. Until a stage asks for it there is no thread, no
 * connection and no use of a Redis class.
 */
public final class RedisSource implements SmartLifecycle, DisposableBean {

	private static final String CONNECTION_FACTORY = "org.springframework.data.redis.connection.RedisConnectionFactory";

	private final ConfigurableApplicationContext context;

	private final Duration timeout;

	private final String keyPrefix;

	private final List<Consumer<SharedRedis>> observers = new ArrayList<>();

	private @Nullable SharedRedis redis;

	private volatile boolean running;

	RedisSource(RedisProperties properties, ConfigurableApplicationContext context) {
		Settings settings = new Settings(context.getEnvironment(), Section.prefixOf(RedisProperties.class));
		this.context = context;
		this.timeout = properties.timeout();
		if (this.timeout.compareTo(Duration.ofMillis(1)) < 0 || this.timeout.compareTo(Duration.ofMinutes(1)) > 0) {
			throw settings.invalid("timeout", "The timeout must be between 1ms and 1m.",
					"Set what a request may lose to an outage, such as 100ms.");
		}
		String prefix = properties.keyPrefix();
		if (prefix != null && !prefix.matches("[!-~]{1,100}")) {
			throw settings.invalid("key-prefix", "A prefix is 1 to 100 ASCII characters, without spaces.",
					"Use a name such as shop, or remove it to use the application's name.");
		}
		if (prefix != null && !prefix.matches("[^{}]*(\\{[^{}]+}[^{}]*)?")) {
			throw settings.invalid("key-prefix", "Redis reads braces as a hash tag.",
					"Remove them, or write one pair with text inside, such as {shop}.");
		}
		prefix = (prefix != null) ? prefix : "gatehouse:" + nameOf(context.getEnvironment());
		this.keyPrefix = prefix.endsWith(":") ? prefix : prefix + ":";
	}

	private static String nameOf(Environment environment) {
		String name = environment.getProperty("spring.application.name", "application");
		// Encoding keeps distinct names distinct, and braces out.
		return URLEncoder.encode(name, StandardCharsets.UTF_8);
	}

	/**
	 * Get Redis for a stage, and begin connecting in the background. Call this at
	 * start-up.
	 * @param settings the stage's settings
	 * @param key the setting that chose Redis, which is blamed if there is no client
	 * @param probe what the stage needs of Redis
	 */
	public synchronized SharedRedis require(Settings settings, String key, RedisProbe probe) {
		if (this.redis != null) {
			this.redis.addProbe(probe);
			return this.redis;
		}
		// Threads take on the loader that Tomcat lends to filters, and a failed start
		// would report them as leaks.
		ClassLoader lent = ClassUtils
			.overrideThreadContextClassLoader(this.context.getBeanFactory().getBeanClassLoader());
		try {
			return open(settings, key, probe);
		}
		finally {
			ClassUtils.overrideThreadContextClassLoader(lent);
		}
	}

	private SharedRedis open(Settings settings, String key, RedisProbe probe) {
		RedisTransport transport = ClassUtils.isPresent(CONNECTION_FACTORY, this.context.getClassLoader())
				? RedisTransport.find(this.context) : null;
		if (transport == null) {
			throw settings.invalid(key,
					"This needs Redis, and the application has no RedisConnectionFactory, "
							+ "or several and none that is primary.",
					"Add the dependency org.springframework.boot:spring-boot-starter-data-redis "
							+ "and set spring.data.redis.*, or use memory.");
		}
		SharedRedis redis = new SharedRedis(transport, this.timeout, this.keyPrefix);
		this.redis = redis;
		redis.addProbe(probe);
		redis.start();
		this.observers.forEach((observer) -> observer.accept(redis));
		return redis;
	}

	synchronized void whenInUse(Consumer<SharedRedis> observer) {
		if (this.redis != null) {
			observer.accept(this.redis);
		}
		else {
			this.observers.add(observer);
		}
	}

	@Override
	public synchronized void start() {
		this.running = true;
		if (this.redis != null) {
			this.redis.start();
		}
	}

	@Override
	public synchronized void stop() {
		this.running = false;
		if (this.redis != null) {
			this.redis.stop();
		}
	}

	@Override
	public boolean isRunning() {
		return this.running;
	}

	/**
	 * Just inside the connection factory's phase, so that Redis outlasts the web server.
	 */
	@Override
	public int getPhase() {
		return 1;
	}

	@Override
	public void destroy() {
		stop();
	}

}
