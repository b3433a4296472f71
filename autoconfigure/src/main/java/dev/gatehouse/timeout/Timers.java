package dev.gatehouse.timeout;

import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/**
 * The stage's threads, none of which exists until it has work. The clock never runs
 * anything that may block, and the application's callbacks cannot hold up an answer.
 */
final class Timers {

	private final ScheduledThreadPoolExecutor clock = new ScheduledThreadPoolExecutor(1, named("clock"));

	private final ThreadPoolExecutor answers = pool("answer");

	private final ThreadPoolExecutor callbacks = pool("callback");

	Timers() {
		this.clock.setRemoveOnCancelPolicy(true);
		this.clock.setRejectedExecutionHandler(new ThreadPoolExecutor.DiscardPolicy());
	}

	private static ThreadPoolExecutor pool(String name) {
		// The queue holds a few tasks for each request that is open.
		ThreadPoolExecutor pool = new ThreadPoolExecutor(16, 16, 30, TimeUnit.SECONDS, new LinkedBlockingQueue<>(),
				named(name), new ThreadPoolExecutor.DiscardPolicy());
		pool.allowCoreThreadTimeOut(true);
		return pool;
	}

	private static ThreadFactory named(String name) {
		return (task) -> {
			Thread thread = new Thread(null, task, "gatehouse-timeout-" + name, 0, false);
			thread.setDaemon(true);
			return thread;
		};
	}

	Future<?> schedule(Runnable task, Duration delay) {
		return this.clock.schedule(task, delay.toNanos(), TimeUnit.NANOSECONDS);
	}

	Executor answers() {
		return this.answers;
	}

	Executor callbacks() {
		return this.callbacks;
	}

	void stop() {
		this.clock.shutdownNow();
		this.answers.shutdown();
		this.callbacks.shutdown();
	}

}
