package dev.gatehouse.internal.redis;

import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

import org.springframework.core.NestedExceptionUtils;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;

/**
 * The application's Redis as stages see it: scripts with binary keys and values, which
 * answer within {@code gatehouse.redis.timeout} or throw
 * {@link RedisUnavailableException}, at once while Redis is known to be down. Every
 * script needs at least one key. Get it from {@link RedisSource}.
 */
public final class SharedRedis {

	private static final Logger logger = LoggerFactory.getLogger(SharedRedis.class);

	private static final long SCAN_TIMEOUT_SECONDS = 30;

	private final RedisTransport transport;

	private final long timeoutNanos;

	private final String keyPrefix;

	private final boolean sharded;

	private final List<RedisCall.Listener> listeners = new CopyOnWriteArrayList<>();

	private final List<RedisProbe> probes = new CopyOnWriteArrayList<>();

	private volatile @Nullable RedisMonitor monitor;

	SharedRedis(RedisTransport transport, Duration timeout, String keyPrefix) {
		this.transport = transport;
		this.timeoutNanos = timeout.toNanos();
		this.keyPrefix = keyPrefix;
		this.sharded = transport.isCluster() && !keyPrefix.contains("{");
	}

	/**
	 * Put the application's prefix before a name, which should start with the stage and a
	 * format version, as in {@code rl:v1:}.
	 */
	public byte[] key(String name) {
		return (this.keyPrefix + name).getBytes(StandardCharsets.UTF_8);
	}

	/**
	 * Whether the keys of one script must share a hash tag.
	 */
	public boolean isSharded() {
		return this.sharded;
	}

	/**
	 * Whether Redis is connected and answering.
	 */
	public boolean isAvailable() {
		RedisMonitor monitor = this.monitor;
		return monitor != null && monitor.breaker().isUp();
	}

	/**
	 * Whether more than one stage keeps its data here.
	 */
	public boolean hasSeveralUsers() {
		return this.probes.size() > 1;
	}

	public long getTimeoutNanos() {
		return this.timeoutNanos;
	}

	/**
	 * Run a script and wait for its result.
	 */
	public List<Object> eval(LuaScript script, byte[][] keys, byte[]... arguments) {
		return send(script, keys, arguments, this.timeoutNanos).await();
	}

	/**
	 * Send a script, so that several can be under way or none need be waited for. The
	 * caller must {@link RedisCall#await() await} or {@link RedisCall#detach() detach}
	 * it.
	 */
	public RedisCall send(LuaScript script, byte[][] keys, byte[][] arguments, long timeoutNanos) {
		RedisMonitor monitor = this.monitor;
		if (monitor == null) {
			throw new RedisUnavailableException(null);
		}
		long start = System.nanoTime();
		byte[] key = keys[0];
		try {
			if (!monitor.breaker().awaitVerdict(timeoutNanos)) {
				throw RedisCall.timeout(timeoutNanos);
			}
			if (monitor.breaker().isUp()) {
				return new RedisCall(this.transport.eval(script, keys, arguments), key, start, timeoutNanos, monitor,
						this::ended);
			}
		}
		catch (InterruptedException ex) {
			Thread.currentThread().interrupt();
		}
		catch (TimeoutException | RuntimeException ex) {
			monitor.failed(start, key, ex);
			throw new RedisUnavailableException(ex);
		}
		throw new RedisUnavailableException(null);
	}

	/**
	 * Delete every key whose {@link #key name} starts so. This scans the whole database
	 * and may take up to 30 seconds, so it is not for ordinary requests.
	 */
	public void deleteAll(String namePrefix) {
		// Waits for the first connection, and fails within the usual deadline.
		eval(new LuaScript("return {1}"), new byte[][] { key(namePrefix) });
		String pattern = (this.keyPrefix + namePrefix).replaceAll("[*?\\[\\]\\\\]", "\\\\$0") + "*";
		FutureTask<Boolean> task = new FutureTask<>(() -> this.transport.deleteMatching(pattern), true);
		daemons("gatehouse-redis-scan-").newThread(task).start();
		try {
			task.get(SCAN_TIMEOUT_SECONDS, TimeUnit.SECONDS);
		}
		catch (InterruptedException ex) {
			Thread.currentThread().interrupt();
			throw new RedisUnavailableException(ex);
		}
		catch (ExecutionException | TimeoutException ex) {
			logger.warn("Could not delete {} from Redis: {}", pattern,
					NestedExceptionUtils.getMostSpecificCause(ex).toString());
			throw new RedisUnavailableException(ex);
		}
		finally {
			task.cancel(true);
		}
	}

	private void ended(long nanos, boolean succeeded) {
		for (RedisCall.Listener listener : this.listeners) {
			listener.ended(nanos, succeeded);
		}
	}

	void addProbe(RedisProbe probe) {
		this.probes.add(probe);
	}

	void addListener(RedisCall.Listener listener) {
		this.listeners.add(listener);
	}

	synchronized void start() {
		if (this.monitor == null) {
			RedisMonitor monitor = new RedisMonitor(this.transport, this.timeoutNanos, this.probes, this::key);
			this.monitor = monitor;
			monitor.start();
		}
	}

	synchronized void stop() {
		RedisMonitor monitor = this.monitor;
		this.monitor = null;
		if (monitor != null) {
			monitor.stop();
		}
	}

	static ThreadFactory daemons(String prefix) {
		CustomizableThreadFactory threads = new CustomizableThreadFactory(prefix);
		threads.setDaemon(true);
		return threads;
	}

}
