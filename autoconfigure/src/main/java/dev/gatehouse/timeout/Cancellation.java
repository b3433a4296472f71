package dev.gatehouse.timeout;

import java.time.Duration;
import java.util.Optional;

/**
 * Tells a handler that nobody waits for its answer any more: the time is up, or the
 * client is known to have left. A handler method gets one by declaring a parameter of
 * this type. Any thread may use it, also after the request has ended.
 */
public interface Cancellation {

	/**
	 * Return whether the work should stop.
	 * @return whether the request has been cancelled
	 */
	boolean isCancelled();

	/**
	 * Return the time until the deadline, to pass on to a query or another service.
	 * @return the time, which is zero once it is up; empty if there is no deadline
	 */
	Optional<Duration> getTimeLeft();

	/**
	 * Run a callback once, on another thread, if the request is cancelled. If it has been
	 * already, the callback runs now on this thread.
	 * @param callback what stops the work; it should not block for long
	 */
	void onCancel(Runnable callback);

}
