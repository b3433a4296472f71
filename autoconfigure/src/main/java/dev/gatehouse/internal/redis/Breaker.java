package dev.gatehouse.internal.redis;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

import org.springframework.core.NestedExceptionUtils;

/**
 * Knows whether Redis is worth asking, and logs when that changes. Calls open it; only a
 * probe closes it.
 */
final class Breaker {

	private static final Logger logger = LoggerFactory.getLogger(SharedRedis.class);

	private static final int FAILURES_TO_OPEN = 3;

	private final CountDownLatch firstVerdict = new CountDownLatch(1);

	private volatile State state = State.CONNECTING;

	private volatile int failures;

	private long lastChange = System.nanoTime();

	boolean isUp() {
		return this.state == State.UP;
	}

	boolean isDown() {
		return this.state == State.DOWN;
	}

	boolean hasDoubts() {
		return this.failures > 0;
	}

	/**
	 * Wait while the first connection is being made.
	 * @return false if the time ran out
	 */
	boolean awaitVerdict(long nanos) throws InterruptedException {
		return this.state != State.CONNECTING || this.firstVerdict.await(nanos, TimeUnit.NANOSECONDS);
	}

	/**
	 * Note that a call failed. Calls that were under way together count once, so that one
	 * pause of the JVM is not taken for an outage.
	 */
	synchronized void failed(long startNanos, Throwable cause) {
		if (startNanos - this.lastChange >= 0) {
			this.lastChange = System.nanoTime();
			this.failures = Math.min(this.failures + 1, FAILURES_TO_OPEN);
			if (this.failures == FAILURES_TO_OPEN) {
				open(cause);
			}
		}
	}

	synchronized void open(Throwable cause) {
		if (this.state != State.DOWN) {
			this.state = State.DOWN;
			this.firstVerdict.countDown();
			logger.warn("Redis is unavailable, and requests will not wait for it until it is back: {}",
					NestedExceptionUtils.getMostSpecificCause(cause).toString());
		}
	}

	synchronized void close() {
		if (this.state == State.DOWN) {
			logger.info("Redis is available again");
		}
		this.state = State.UP;
		this.failures = 0;
		this.lastChange = System.nanoTime();
		this.firstVerdict.countDown();
	}

	private enum State {

		CONNECTING, UP, DOWN

	}

}
