package dev.gatehouse.internal.redis;

import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/**
 * Connects, and probes Redis while it is down, in doubt or idle. One lives from a start
 * to the next stop.
 */
final class Monitor {

	/**
	 * A write that changes nothing, since a replica or a full server still answers PING.
	 */
	private static final LuaScript PROBE = new LuaScript("""
			local reply = redis.pcall('SETRANGE', KEYS[1], 0, '')
			if type(reply) == 'table' and not string.find(reply.err, 'WRONGTYPE', 1, true) then
			  return reply
			end
			return {1}
			""");

	private static final long INTERVAL_MILLIS = 500;

	private static final int IDLE_TICKS = 10;

	private static final long WARM_UP_NANOS = TimeUnit.SECONDS.toNanos(2);

	private final Breaker breaker = new Breaker();

	// The probe can hold one thread for as long as the client takes to connect.
	private final ScheduledThreadPoolExecutor scheduler = new ScheduledThreadPoolExecutor(2,
			SharedRedis.daemons("gatehouse-redis-"));

	private final Transport transport;

	private final long timeoutNanos;

	/** The key that last failed, which on a Cluster leads the probe to its node. */
	private volatile byte[] probeKey;

	private volatile boolean used;

	private int idleTicks;

	Monitor(Transport transport, long timeoutNanos, byte[] probeKey) {
		this.transport = transport;
		this.timeoutNanos = timeoutNanos;
		this.probeKey = probeKey;
	}

	void start() {
		this.scheduler.scheduleWithFixedDelay(this::tick, 0, INTERVAL_MILLIS, TimeUnit.MILLISECONDS);
	}

	void stop() {
		this.scheduler.shutdownNow();
		this.transport.close();
	}

	Breaker breaker() {
		return this.breaker;
	}

	void succeeded() {
		if (!this.used) {
			this.used = true;
		}
	}

	void failed(long startNanos, byte[] key, Throwable cause) {
		if (!this.scheduler.isShutdown() && !this.breaker.isDown()) {
			this.probeKey = key;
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
		if (up && !this.breaker.hasDoubts() && this.idleTicks < IDLE_TICKS) {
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
			this.breaker.close();
		}
		catch (InterruptedException ex) {
			Thread.currentThread().interrupt();
		}
		catch (ExecutionException | TimeoutException | RuntimeException | Error ex) {
			// Anything that escaped would end the probing for good.
			if (up) {
				failed(start, this.probeKey, ex);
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
		Future<?> reply = this.transport.eval(PROBE, new byte[][] { this.probeKey }, new byte[0][]);
		try {
			reply.get(nanos, TimeUnit.NANOSECONDS);
		}
		catch (TimeoutException ex) {
			reply.cancel(true);
			throw RedisCall.timeout(nanos);
		}
	}

}
