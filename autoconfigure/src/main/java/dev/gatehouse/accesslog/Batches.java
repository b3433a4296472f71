package dev.gatehouse.accesslog;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Writes the events of a busy server in batches, on a thread of its own. The code that
 * formats and appends an event then stays in the processor's caches, and request threads
 * do not queue for the appender's lock. No event is dropped: when there is no room, or no
 * thread any more, the caller writes its own.
 */
final class Batches {

	static final int CAPACITY = 2048;

	/** Events that come further apart than this would make batches of a few. */
	static final long BUSY_NANOS = TimeUnit.MILLISECONDS.toNanos(1);

	private static final Logger logger = LoggerFactory.getLogger(Batches.class);

	private final long delayNanos;

	private final Appenders appenders;

	private final Object lock = new Object();

	private List<Runnable> batch = new ArrayList<>();

	private @Nullable ScheduledExecutorService executor;

	private long last = System.nanoTime() - BUSY_NANOS;

	private boolean closed;

	Batches(Duration delay, Appenders appenders) {
		this.appenders = appenders;
		this.delayNanos = delay.toNanos();
	}

	/**
	 * Have an event written.
	 * @param event writes the event
	 * @param now when it happened, by {@link System#nanoTime()}
	 */
	void write(Runnable event, long now) {
		if (this.delayNanos == 0 || !defer(event, now)) {
			event.run();
		}
	}

	private boolean defer(Runnable event, long now) {
		synchronized (this.lock) {
			int size = this.batch.size();
			boolean busy = size > 0 || now - this.last < BUSY_NANOS;
			this.last = now;
			if (!busy || size == CAPACITY || this.closed) {
				return false;
			}
			if (size == 0) {
				executor().schedule(this::drain, this.delayNanos, TimeUnit.NANOSECONDS);
			}
			return this.batch.add(event);
		}
	}

	private ScheduledExecutorService executor() {
		if (this.executor == null) {
			ScheduledThreadPoolExecutor executor = new ScheduledThreadPoolExecutor(1, (task) -> {
				Thread thread = new Thread(null, task, "gatehouse-access-log", 0, false);
				thread.setDaemon(true);
				return thread;
			});
			executor.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
			this.executor = executor;
		}
		return this.executor;
	}

	private void drain() {
		List<Runnable> events;
		synchronized (this.lock) {
			events = this.batch;
			this.batch = new ArrayList<>(events.size());
		}
		this.appenders.together(() -> events.forEach(Batches::run));
	}

	private static void run(Runnable event) {
		try {
			event.run();
		}
		catch (RuntimeException | LinkageError ex) {
			logger.warn("A request is missing from the access log", ex);
		}
	}

	/**
	 * Write what is waiting, and from now on every event at once.
	 */
	void close() {
		ScheduledExecutorService executor;
		synchronized (this.lock) {
			this.closed = true;
			executor = this.executor;
		}
		if (executor != null) {
			// Not interrupted, which would close an appender's file channel.
			executor.shutdown();
			try {
				executor.awaitTermination(10, TimeUnit.SECONDS);
			}
			catch (InterruptedException ex) {
				Thread.currentThread().interrupt();
			}
			drain();
		}
	}

}
