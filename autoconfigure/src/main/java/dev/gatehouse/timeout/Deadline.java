package dev.gatehouse.timeout;

import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.Future;

import jakarta.servlet.ServletRequest;
import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;

import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.timeout.TimeoutAnswer.Verdict;
import dev.gatehouse.timeout.TimeoutProperties.Until;

/**
 * The race between one request's handler and its clock. This object's monitor decides it,
 * and is never held across I/O. A thread is interrupted only between {@link #enter} and
 * {@link #leave}, so no interrupt outlives its request.
 */
final class Deadline {

	private static final String ATTRIBUTE = Deadline.class.getName();

	/** Lets a response that began just in time end well. */
	private static final Duration TIME_TO_FINISH = Duration.ofSeconds(1);

	/** How long an interrupted thread has to come back and send the answer itself. */
	private static final Duration TIME_TO_RETURN = Duration.ofMillis(100);

	private static final Duration RETRY = Duration.ofMillis(1);

	private final TimeLimit limit;

	private final ResponseGate gate;

	private final TimeoutAnswer answer;

	private final Timers timers;

	private final RequestCancellation cancellation;

	private @Nullable Future<?> timer;

	private @Nullable Thread thread;

	private @Nullable TimedAsyncContext async;

	private boolean interrupted;

	private boolean extended;

	private boolean over;

	private volatile @Nullable Verdict verdict;

	Deadline(TimeLimit limit, ResponseGate gate, TimeoutAnswer answer, Timers timers) {
		this.limit = limit;
		this.gate = gate;
		this.answer = answer;
		this.timers = timers;
		this.cancellation = new RequestCancellation(timers.callbacks());
	}

	static @Nullable Deadline find(ServletRequest request) {
		return (Deadline) request.getAttribute(ATTRIBUTE);
	}

	synchronized void start(HttpServletRequest request) {
		request.setAttribute(ATTRIBUTE, this);
		Exchange.of(request).onComplete((outcome) -> {
			stop();
			if (outcome.aborted()) {
				this.cancellation.cancel();
			}
		});
		if (this.limit.isSet()) {
			this.cancellation.setDue(System.nanoTime() + this.limit.after().toNanos());
			checkAfter(this.limit.after());
		}
	}

	RequestCancellation cancellation() {
		return this.cancellation;
	}

	boolean hasPassed() {
		return this.verdict != null;
	}

	/**
	 * A dispatch begins on this thread.
	 * @return whether it is in time
	 */
	synchronized boolean enter() {
		this.thread = Thread.currentThread();
		this.async = null;
		return !hasPassed();
	}

	synchronized void asyncStarted(TimedAsyncContext async) {
		this.async = async;
	}

	/**
	 * The dispatch on this thread ends. If the deadline has passed, answer for it.
	 * @param last whether the handler is done with the request
	 * @return whether it was in time
	 */
	boolean leave(boolean last) throws IOException {
		Verdict verdict;
		TimedAsyncContext async;
		synchronized (this) {
			this.thread = null;
			if (this.interrupted) {
				this.interrupted = false;
				Thread.interrupted();
			}
			if (last) {
				stop();
			}
			verdict = this.verdict;
			async = this.async;
		}
		if (verdict == null) {
			return true;
		}
		this.answer.send(verdict);
		if (async != null) {
			async.expire();
		}
		return false;
	}

	/**
	 * Stop the clock.
	 * @return whether that was in time
	 */
	synchronized boolean stop() {
		this.over = true;
		if (this.timer != null) {
			this.timer.cancel(false);
		}
		return !hasPassed();
	}

	private void checkAfter(Duration delay) {
		this.timer = this.timers.schedule(this::check, delay);
	}

	private synchronized void check() {
		if (this.over) {
			return;
		}
		boolean idle = this.gate.tryHold();
		try {
			if (!this.gate.hasBegun()) {
				if (idle) {
					expire(Verdict.REFUSE);
				}
				else {
					// The call that is under way may yet commit the response.
					checkAfter(RETRY);
				}
			}
			else if (this.limit.until() == Until.FIRST_BYTE) {
				this.cancellation.setDue(null);
			}
			else if (!this.extended) {
				this.extended = true;
				checkAfter(TIME_TO_FINISH);
			}
			else {
				expire((idle && this.gate.mayEndHere()) ? Verdict.END : Verdict.CUT);
			}
		}
		finally {
			if (idle) {
				this.gate.release();
			}
		}
	}

	private void expire(Verdict verdict) {
		this.verdict = verdict;
		this.gate.shut();
		this.cancellation.cancel();
		if (this.thread != null) {
			this.interrupted = true;
			this.thread.interrupt();
			this.timer = this.timers.schedule(
					() -> this.timers.answers().execute(() -> this.answer.sendInstead(verdict, this::isStuck)),
					TIME_TO_RETURN);
		}
		else if (this.async != null) {
			this.timers.answers().execute(this.async::expire);
		}
	}

	private synchronized boolean isStuck() {
		return this.interrupted;
	}

}
