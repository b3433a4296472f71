package dev.gatehouse.internal.body;

import java.io.IOException;
import java.util.concurrent.atomic.AtomicBoolean;

import jakarta.servlet.AsyncContext;
import jakarta.servlet.ReadListener;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

import dev.gatehouse.ProblemException;
import dev.gatehouse.internal.exchange.Exchange;

/**
 * Turns the server's events about the connection into events about the guarded stream,
 * which may have bytes left when the connection has none, and the reverse.
 */
final class ReadRelay implements ReadListener {

	private static final Logger logger = LoggerFactory.getLogger(ReadRelay.class);

	private final ContentRequest request;

	private final AsyncContext async;

	private final GuardedInputStream stream;

	private final ReadListener listener;

	private final AtomicBoolean ended = new AtomicBoolean();

	/** Whether the listener is owed a call when there are bytes. */
	private final AtomicBoolean hungry = new AtomicBoolean(true);

	/**
	 * Held while the stream looks ahead, as the server and the application both make it.
	 */
	private final Object lock = new Object();

	private volatile boolean wireRead;

	private volatile @Nullable Thread notifier;

	ReadRelay(ContentRequest request, GuardedInputStream stream, ReadListener listener) {
		this.request = request;
		this.async = request.getAsyncContext();
		this.stream = stream;
		this.listener = listener;
	}

	/**
	 * Answer the application's {@code isReady()}.
	 */
	boolean poll() {
		boolean ready;
		synchronized (this.lock) {
			ready = this.stream.lookAhead();
			this.hungry.set(!ready);
		}
		progressed();
		return ready;
	}

	/**
	 * See to the last event if the application reads outside a callback, when the server
	 * may have no more of its own.
	 */
	void progressed() {
		if (this.notifier != Thread.currentThread() && isOver() && this.ended.compareAndSet(false, true)) {
			this.async.start(this::end);
		}
	}

	@Override
	public void onDataAvailable() throws IOException {
		this.notifier = Thread.currentThread();
		try {
			if (!this.ended.get() && hasBytesToOffer()) {
				this.listener.onDataAvailable();
			}
		}
		catch (IOException | RuntimeException ex) {
			if (this.stream.getFailure() == null) {
				throw ex;
			}
		}
		finally {
			this.notifier = null;
		}
		if (isOver() && this.ended.compareAndSet(false, true)) {
			end();
		}
	}

	private boolean hasBytesToOffer() {
		synchronized (this.lock) {
			return this.hungry.get() && this.stream.lookAhead() && this.hungry.getAndSet(false);
		}
	}

	@Override
	public void onAllDataRead() throws IOException {
		this.wireRead = true;
		onDataAvailable();
	}

	@Override
	public void onError(Throwable failure) {
		if (this.ended.compareAndSet(false, true)) {
			this.listener.onError(failure);
		}
	}

	private boolean isOver() {
		synchronized (this.lock) {
			if (this.wireRead) {
				this.stream.lookAhead();
			}
			return this.stream.getFailure() != null || (this.wireRead && this.stream.isDrained());
		}
	}

	private void end() {
		Exception failure = this.stream.getFailure();
		try {
			if (failure == null) {
				this.listener.onAllDataRead();
				return;
			}
			// Thrown at the server, a refusal would close the connection unanswered.
			if (failure instanceof ProblemException refusal) {
				this.request.refuse(refusal);
			}
		}
		catch (IOException | RuntimeException ex) {
			if (failure == null) {
				logger.error("A read listener failed", ex);
				Exchange.of(this.request).abort(ex);
				failure = ex;
			}
		}
		fail(failure);
	}

	private void fail(Throwable failure) {
		try {
			this.listener.onError(failure);
			this.async.complete();
		}
		catch (IllegalStateException ex) {
			logger.trace("The listener has completed the request itself", ex);
		}
	}

}
