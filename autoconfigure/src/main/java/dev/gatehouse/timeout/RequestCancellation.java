package dev.gatehouse.timeout;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executor;

import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

import org.springframework.util.Assert;

final class RequestCancellation implements Cancellation {

	private static final Logger logger = LoggerFactory.getLogger(RequestCancellation.class);

	private final Executor executor;

	private final List<Runnable> callbacks = new ArrayList<>();

	private volatile @Nullable Long dueNanos;

	private volatile boolean cancelled;

	RequestCancellation(Executor executor) {
		this.executor = executor;
	}

	void setDue(@Nullable Long dueNanos) {
		this.dueNanos = dueNanos;
	}

	@Override
	public boolean isCancelled() {
		return this.cancelled;
	}

	@Override
	public Optional<Duration> getTimeLeft() {
		return Optional.ofNullable(this.dueNanos).map((due) -> Duration.ofNanos(Math.max(0, due - System.nanoTime())));
	}

	@Override
	public void onCancel(Runnable callback) {
		Assert.notNull(callback, "'callback' must not be null");
		synchronized (this.callbacks) {
			if (!this.cancelled) {
				this.callbacks.add(callback);
				return;
			}
		}
		callback.run();
	}

	void cancel() {
		synchronized (this.callbacks) {
			this.cancelled = true;
			this.callbacks.forEach((callback) -> this.executor.execute(() -> run(callback)));
			this.callbacks.clear();
		}
	}

	private static void run(Runnable callback) {
		try {
			callback.run();
		}
		catch (RuntimeException ex) {
			logger.warn("A cancellation callback failed", ex);
		}
	}

}
