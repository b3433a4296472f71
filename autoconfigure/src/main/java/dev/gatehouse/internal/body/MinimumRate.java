package dev.gatehouse.internal.body;

import java.time.Duration;
import java.util.concurrent.TimeUnit;

/**
 * How fast a body must arrive.
 *
 * @param bytesPerSecond the rate, which is above zero
 * @param grace the time that any client has
 */
public record MinimumRate(long bytesPerSecond, Duration grace) {

	/**
	 * How long a client may keep the server waiting: for the grace period, or for as long
	 * as its bytes would take at the rate if that is more.
	 */
	public long nanosFor(long received) {
		return Math.max(TimeUnit.NANOSECONDS.convert(this.grace), (long) (1e9 * received / this.bytesPerSecond));
	}

	@Override
	public String toString() {
		return this.bytesPerSecond + " bytes a second after " + this.grace.toMillis() + "ms";
	}

}
