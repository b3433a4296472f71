package dev.gatehouse.ratelimit;

import java.time.Duration;
import java.util.List;

import io.github.bucket4j.Bandwidth;
import io.github.bucket4j.BucketConfiguration;
import io.github.bucket4j.BucketState;
import io.github.bucket4j.MathType;

import dev.gatehouse.ratelimit.RateLimitStore.Charge;

/**
 * What one key has used, from its first charge until its quota is whole again. Not safe
 * for concurrent use. It holds Bucket4j's bare state because a {@code Bucket} cannot be
 * checked and charged in two steps at one instant, and is several times the size.
 */
final class Tally {

	private final long id;

	private final long start;

	private volatile Shape shape;

	private BucketState bucket;

	Tally(long id, Shape shape, long now) {
		this.id = id;
		this.start = now;
		this.shape = shape;
		this.bucket = shape.newBucket(now);
	}

	long id() {
		return this.id;
	}

	boolean fits(Charge charge) {
		return this.shape.fits(charge);
	}

	/**
	 * Take on another limit, keeping what was used.
	 */
	void reshape(Shape shape, long now) {
		long used = this.shape.limit() - this.bucket.getAvailableTokens();
		this.shape = shape;
		this.bucket = shape.newBucket(now);
		this.bucket.consume(shape.smooth() ? Math.min(used, shape.limit()) : used);
	}

	/**
	 * Catch up with the clock.
	 * @return whether the tally still counts
	 */
	boolean advance(long now) {
		if (!this.shape.smooth()) {
			return now - this.start < this.shape.windowNanos();
		}
		this.bucket.refillAllBandwidth(now);
		return !isWhole();
	}

	boolean isWhole() {
		return this.bucket.getAvailableTokens() >= this.shape.limit();
	}

	long remaining() {
		return Math.max(0, this.bucket.getAvailableTokens());
	}

	void take(long cost) {
		this.bucket.consume(cost);
	}

	void giveBack(long cost) {
		this.bucket.addTokens(cost);
	}

	/**
	 * The time until so many units are there.
	 */
	long nanosUntil(long units, long now) {
		if (!this.shape.smooth() || units > this.shape.limit()) {
			return nanosToLive(now);
		}
		return this.bucket.calculateDelayNanosAfterWillBePossibleToConsume(units, now, false);
	}

	/**
	 * The longest that the tally can still count if it is left alone. Needs no lock.
	 */
	long nanosToLive(long now) {
		Shape shape = this.shape;
		return shape.smooth() ? shape.windowNanos() : Math.max(0, shape.windowNanos() - (now - this.start));
	}

	/**
	 * The limit and window that many tallies share.
	 */
	record Shape(long limit, long windowNanos, boolean smooth, BucketConfiguration configuration) {

		static Shape of(Charge charge) {
			Duration window = Duration.ofMillis(charge.windowMillis());
			// Bucket4j refills at most one token a nanosecond.
			long refill = Math.min(charge.limit(), window.toNanos());
			var capacity = Bandwidth.builder().capacity(charge.limit());
			Bandwidth bandwidth = (charge.smooth() ? capacity.refillGreedy(refill, window)
					: capacity.refillIntervally(refill, window))
				.build();
			return new Shape(charge.limit(), window.toNanos(), charge.smooth(),
					new BucketConfiguration(List.of(bandwidth)));
		}

		boolean fits(Charge charge) {
			return this.limit == charge.limit() && this.windowNanos == charge.windowMillis() * 1_000_000
					&& this.smooth == charge.smooth();
		}

		BucketState newBucket(long now) {
			return BucketState.createInitialState(this.configuration, MathType.INTEGER_64_BITS, now);
		}

	}

}
