package dev.gatehouse.internal.redis;

import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;

import org.jspecify.annotations.Nullable;

/**
 * Connects, and probes Redis while it is down, in doubt or idle. One lives from a start
 * to the next stop.
 */
final class RedisMonitor {

	/** A write that changes nothing. */
	private static final LuaScript TOUCH = new LuaScript("""
			if redis.call('SET', KEYS[1], '', 'NX', 'PX', 1) then redis.call('DEL', KEYS[1]) end
			return {1}
			""");

	private static final long INTERVAL_MILLIS = 500;

	private static final int IDLE_TICKS = 10;

	private static final long WARM_UP_NANOS = TimeUnit.SECONDS.toNanos(2);

	private final RedisBreaker breaker = new RedisBreaker();

	// The probe can hold one thread for as long as the client takes to connect.
	private final ScheduledThreadPoolExecutor scheduler = new ScheduledThreadPoolExecutor(2,
			SharedRedis.daemons("gatehouse-redis-"));

	private final RedisTransport transport;

	private final long timeoutNanos;

	private final List<RedisProbe> probes;

	private final Function<String, byte[]> keys;

	/** On a Cluster this leads to the node that failed. */
	private volatile byte @Nullable [] failedKey;

	private volatile boolean used;

	private int idleTicks;

	private int probesPassed;

	RedisMonitor(RedisTransport transport, long timeoutNanos, List<RedisProbe> probes, Function<String, byte[]> keys) {
		this.transport = transport;
		this.timeoutNanos = timeoutNanos;
		this.probes = probes;
		this.keys = keys;
	}

	void start() {
		this.scheduler.scheduleWithFixedDelay(this::tick, 0, INTERVAL_MILLIS, TimeUnit.MILLISECONDS);
	}

	void stop() {
		this.scheduler.shutdownNow();
		this.transport.close();
	}

	RedisBreaker breaker() {
		return this.breaker;
	}

	void succeeded() {
		this.used = true;
	}

	void failed(long startNanos, byte @Nullable [] key, Throwable cause) {
		if (!this.scheduler.isShutdown() && !this.breaker.isDown()) {
			this.failedKey = key;
			this.breaker.failed(startNanos, cause);
		}
	}

	void runAt(long deadlineNanos, Runnable task) {
		this.scheduler.schedule(task, deadlineNanos - System.nanoTime(), TimeUnit.NANOSECONDS);
	}

	private void tick() {
		this.idleTicks = this.used ? 0 : Math.min(this.idleTicks + 1, IDLE_TICKS);
		this.used = false;
		boolean up = this.breaker.isUp();
		if (up && !this.breaker.hasDoubts() && this.idleTicks < IDLE_TICKS && this.probesPassed == this.probes.size()) {
			return;
		}
		long start = System.nanoTime();
		try {
			if (!up) {
				reconnect();
			}
			if (up || this.breaker.isDown()) {
				probe(this.timeoutNanos);
			}
			this.idleTicks = 0;
			this.failedKey = null;
			this.breaker.close();
		}
		catch (InterruptedException ex) {
			Thread.currentThread().interrupt();
		}
		catch (ExecutionException | TimeoutException | RuntimeException | Error ex) {
			// Anything that escaped would end the probing for good.
			if (up) {
				failed(start, this.failedKey, ex);
			}
			else if (!this.scheduler.isShutdown()) {
				this.breaker.open(ex);
			}
		}
	}

	private void reconnect() throws InterruptedException, ExecutionException, TimeoutException {
		this.transport.reconnect();
		if (this.scheduler.isShutdown()) {
			this.transport.close();
			throw new InterruptedException();
		}
		// The first call also pays for loading classes and, with some clients,
		// connecting.
		probe(Math.max(this.timeoutNanos, WARM_UP_NANOS));
	}

	private void probe(long nanos) throws InterruptedException, ExecutionException, TimeoutException {
		List<RedisProbe> all = List.copyOf(this.probes);
		for (RedisProbe probe : all) {
			run(RedisProbe.SCRIPT, this.keys.apply(probe.keyName()), probe.arguments(), nanos);
		}
		byte[] failed = this.failedKey;
		if (failed != null) {
			run(TOUCH, failed, new byte[0][], nanos);
		}
		this.probesPassed = all.size();
	}

	private void run(LuaScript script, byte[] key, byte[][] arguments, long nanos)
			throws InterruptedException, ExecutionException, TimeoutException {
		Future<?> reply = this.transport.eval(script, new byte[][] { key }, arguments);
		try {
			reply.get(nanos, TimeUnit.NANOSECONDS);
		}
		catch (TimeoutException ex) {
			reply.cancel(true);
			throw RedisCall.timeout(nanos);
		}
	}

}
