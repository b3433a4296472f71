package dev.gatehouse.internal.body;

import java.io.IOException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;

import jakarta.servlet.AsyncContext;
import jakarta.servlet.ReadListener;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Turns the server's events about the connection into events about the guarded stream,
 * which may have bytes left when the connection has none, and the reverse.
 */
final class ReadListenerRelay implements ReadListener {

	private static final Logger logger = LoggerFactory.getLogger(ReadListenerRelay.class);

	private final GuardedContent content;

	private final AsyncContext async;

	private final GuardedInputStream stream;

	private final ReadListener listener;

	/**
	 * The right to touch the stream. The server's events never wait for it: Tomcat raises
	 * them from inside a read, and from threads that a read may be waiting for.
	 */
	private final Semaphore permit = new Semaphore(1);

	private final AtomicReference<Phase> phase = new AtomicReference<>(Phase.OPEN);

	/** Whether the listener is owed a call when there are bytes. */
	private boolean hungry = true;

	/** Whether a thread of the application may still be at work on the bytes it read. */
	private boolean busy;

	private volatile boolean eventPending;

	private volatile boolean wireRead;

	private volatile boolean over;

	private volatile @Nullable Thread notifier;

	private volatile @Nullable Exception thrown;

	ReadListenerRelay(GuardedContent content, GuardedInputStream stream, ReadListener listener) {
		this.content = content;
		this.async = content.request.getAsyncContext();
		this.stream = stream;
		this.listener = listener;
	}

	boolean isReady() {
		return use(() -> {
			this.hungry = !this.stream.lookAhead();
			return !this.hungry;
		});
	}

	int take(byte[] buffer, int offset, int length) {
		return use(() -> {
			int count = this.stream.take(buffer, offset, length);
			this.busy = count > 0 && this.notifier != Thread.currentThread();
			return count;
		});
	}

	boolean isFinished() {
		return use(() -> !this.stream.lookAhead() && this.stream.isDrained());
	}

	private <T> T use(Supplier<T> operation) {
		T result;
		this.permit.acquireUninterruptibly();
		try {
			this.busy = false;
			result = operation.get();
		}
		finally {
			release();
		}
		// Outside a callback, the server may have no more events of its own.
		if (this.notifier != Thread.currentThread() && (this.eventPending || this.over)
				&& this.phase.compareAndSet(Phase.OPEN, Phase.TASK_QUEUED)) {
			try {
				this.async.start(() -> {
					this.phase.compareAndSet(Phase.TASK_QUEUED, Phase.OPEN);
					onDataAvailable();
				});
			}
			catch (IllegalStateException ex) {
				logger.trace("The request is already complete", ex);
			}
		}
		return result;
	}

	private void release() {
		if (this.wireRead) {
			this.stream.lookAhead();
		}
		this.over = this.stream.getFailure() != null || (this.stream.isDrained() && !this.busy);
		this.permit.release();
	}

	@Override
	public void onDataAvailable() {
		this.content.wire.arrived();
		this.eventPending = true;
		while (this.eventPending && this.phase.get() != Phase.ENDED && this.permit.tryAcquire()) {
			this.eventPending = false;
			boolean offer = this.hungry && this.stream.lookAhead();
			this.hungry &= !offer;
			release();
			if (offer) {
				offerBytes();
			}
			if ((this.over || this.thrown != null) && this.phase.compareAndSet(Phase.OPEN, Phase.ENDED)) {
				end();
			}
		}
	}

	private void offerBytes() {
		Thread outer = this.notifier;
		this.notifier = Thread.currentThread();
		try {
			this.listener.onDataAvailable();
		}
		catch (IOException | RuntimeException ex) {
			this.thrown = ex;
		}
		finally {
			this.notifier = (outer == Thread.currentThread()) ? outer : null;
		}
	}

	@Override
	public void onAllDataRead() {
		this.wireRead = true;
		onDataAvailable();
	}

	@Override
	public void onError(Throwable failure) {
		if (this.phase.getAndSet(Phase.ENDED) != Phase.ENDED) {
			this.listener.onError(failure);
		}
	}

	private void end() {
		Exception failure = (this.stream.getFailure() != null) ? this.stream.getFailure() : this.thrown;
		if (failure == null) {
			try {
				this.listener.onAllDataRead();
				return;
			}
			catch (IOException | RuntimeException ex) {
				failure = ex;
			}
		}
		try {
			this.content.refusals.answerFailedListener(this.content, failure);
		}
		catch (IOException | RuntimeException ex) {
			logger.trace("The failure could not be answered", ex);
		}
		try {
			this.listener.onError(failure);
			this.async.complete();
		}
		catch (IllegalStateException ex) {
			logger.trace("The listener has completed the request itself", ex);
		}
	}

	/**
	 * While a task is queued, the last event waits for it: Jetty fails a task whose
	 * request has completed.
	 */
	private enum Phase {

		OPEN, TASK_QUEUED, ENDED

	}

}
