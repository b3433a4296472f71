package dev.gatehouse.ratelimit;

import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Expiry;
import org.jspecify.annotations.Nullable;

/**
 * A bounded table of tallies. A tenth of the room is kept for keys that have been
 * refused, so that no flood of new keys can buy them a fresh quota.
 */
final class TallyTable {

	private final Cache<Key, Tally> all;

	private final Cache<Key, Tally> refused;

	TallyTable(int maxKeys, LongSupplier clock) {
		this.all = cache(maxKeys - maxKeys / 10, clock);
		this.refused = cache(maxKeys / 10, clock);
	}

	private static Cache<Key, Tally> cache(int size, LongSupplier clock) {
		// Callers do the evicting, so that a flood cannot outrun it.
		return Caffeine.newBuilder()
			.maximumSize(size)
			.executor(Runnable::run)
			.ticker(clock::getAsLong)
			.expireAfter(new Lifetime())
			.build();
	}

	@Nullable Tally get(Key key) {
		Tally tally = this.all.getIfPresent(key);
		return (tally != null) ? tally : this.refused.getIfPresent(key);
	}

	void put(Key key, Tally tally) {
		this.all.put(key, tally);
	}

	void protect(Key key, Tally tally) {
		if (this.refused.getIfPresent(key) != tally) {
			this.refused.put(key, tally);
		}
	}

	void remove(Key key) {
		this.all.invalidate(key);
		this.refused.invalidate(key);
	}

	void clear() {
		this.all.invalidateAll();
		this.refused.invalidateAll();
	}

	/**
	 * Whether nothing is held, not even a tally that has expired.
	 */
	boolean isEmpty() {
		return this.all.estimatedSize() == 0 && this.refused.estimatedSize() == 0;
	}

	void dropExpired() {
		this.all.cleanUp();
		this.refused.cleanUp();
	}

	/**
	 * The places in use. A refused key may have two.
	 */
	long size() {
		dropExpired();
		return this.all.estimatedSize() + this.refused.estimatedSize();
	}

	record Key(String policy, String client) {

		// The generated ones go through method handles, and these run for every request.

		@Override
		public boolean equals(@Nullable Object other) {
			return other instanceof Key key && this.client.equals(key.client) && this.policy.equals(key.policy);
		}

		@Override
		public int hashCode() {
			return 31 * this.policy.hashCode() + this.client.hashCode();
		}

	}

	private static final class Lifetime implements Expiry<Key, Tally> {

		/** Caffeine may ignore an extension of less than a second. */
		private static final long SLACK = TimeUnit.SECONDS.toNanos(2);

		@Override
		public long expireAfterCreate(Key key, Tally tally, long now) {
			return tally.nanosToLive(now) + SLACK;
		}

		@Override
		public long expireAfterUpdate(Key key, Tally tally, long now, long current) {
			return expireAfterCreate(key, tally, now);
		}

		@Override
		public long expireAfterRead(Key key, Tally tally, long now, long current) {
			return expireAfterCreate(key, tally, now);
		}

	}

}
