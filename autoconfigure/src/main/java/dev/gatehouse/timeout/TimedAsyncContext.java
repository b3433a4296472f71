package dev.gatehouse.timeout;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;

import jakarta.servlet.AsyncContext;
import jakarta.servlet.AsyncEvent;
import jakarta.servlet.AsyncListener;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

import dev.gatehouse.internal.response.WrappingAsyncContext;

/**
 * Ends an asynchronous cycle at the deadline the way a server's own timeout would: the
 * listeners hear of it, so Spring MVC cancels its task, and a dispatch brings the request
 * back to a thread of the server, which answers.
 */
final class TimedAsyncContext extends WrappingAsyncContext {

	private static final Logger logger = LoggerFactory.getLogger(TimedAsyncContext.class);

	private static final long MARGIN_MILLIS = 10_000;

	private final Deadline deadline;

	private final List<AsyncListener> listeners = new CopyOnWriteArrayList<>();

	private final AtomicBoolean released = new AtomicBoolean();

	/** Keeps the server's timeout and ours from running at once. */
	private final Lock timingOut = new ReentrantLock();

	TimedAsyncContext(AsyncContext delegate, Deadline deadline) {
		super(delegate);
		this.deadline = deadline;
		// The server's default must not come first. A timeout that the application sets
		// follows this call, and stands.
		deadline.cancellation().getTimeLeft().ifPresent((left) -> {
			if (delegate.getTimeout() > 0 && delegate.getTimeout() < left.toMillis() + MARGIN_MILLIS) {
				delegate.setTimeout(left.toMillis() + MARGIN_MILLIS);
			}
		});
	}

	@Override
	public void complete() {
		if (this.deadline.stop()) {
			this.released.set(true);
			this.deadline.asyncEnding();
			super.complete();
		}
		else {
			dispatch();
		}
	}

	@Override
	protected void dispatch(Runnable dispatch) {
		if (!this.released.getAndSet(true) || !this.deadline.hasPassed()) {
			this.deadline.asyncEnding();
			super.dispatch(dispatch);
		}
	}

	void expire() {
		this.timingOut.lock();
		try {
			if (!this.released.get()) {
				if (!this.deadline.sparesTask()) {
					AsyncEvent event = new AsyncEvent(this, getRequest(), getResponse());
					this.listeners.forEach((listener) -> tell(listener, event));
				}
				dispatch();
			}
		}
		catch (IllegalStateException ex) {
			logger.debug("The server ended the request before its deadline could", ex);
		}
		finally {
			this.timingOut.unlock();
		}
	}

	private static void tell(AsyncListener listener, AsyncEvent event) {
		try {
			listener.onTimeout(event);
		}
		catch (IOException | IllegalStateException ex) {
			logger.debug("A listener could not answer after the deadline", ex);
		}
		catch (RuntimeException ex) {
			logger.warn("A listener failed on hearing of the deadline", ex);
		}
	}

	@Override
	protected void serverTimedOut(AsyncListener listener, AsyncEvent event) throws IOException {
		this.timingOut.lock();
		try {
			this.deadline.cancellation().cancel();
			if (this.deadline.hasPassed()) {
				expire();
			}
			else {
				listener.onTimeout(event);
			}
		}
		finally {
			this.timingOut.unlock();
		}
	}

	@Override
	protected AsyncListener relay(AsyncListener listener) {
		this.listeners.add(listener);
		return super.relay(listener);
	}

}
