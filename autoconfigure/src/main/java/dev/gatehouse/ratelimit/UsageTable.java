package dev.gatehouse.ratelimit;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Expiry;
import com.github.benmanes.caffeine.cache.Scheduler;
import com.github.benmanes.caffeine.cache.Ticker;
import org.jspecify.annotations.Nullable;

/**
 * A bounded table of what keys have used. A tenth of the room is kept for keys that have
 * been refused, so that no flood of new keys can buy them a fresh quota. Banned keys have
 * a room of their own, from which nothing is evicted.
 */
final class UsageTable {

	/** Caffeine may ignore an extension of less than a second. */
	private static final long SLACK_NANOS = TimeUnit.SECONDS.toNanos(2);

	private final Cache<Key, QuotaUsage> ordinary;

	private final Cache<Key, QuotaUsage> refused;

	private final Cache<Key, QuotaUsage> banned;

	private final List<Cache<Key, QuotaUsage>> rooms;

	private final int maxBans;

	private final AtomicLong removals = new AtomicLong();

	UsageTable(int maxKeys, Ticker clock, Scheduler scheduler) {
		Expiry<Key, QuotaUsage> whenIdle = Expiry
			.accessing((key, usage) -> Duration.ofNanos(usage.lifetime() + SLACK_NANOS));
		Expiry<Key, QuotaUsage> withBan = Expiry.writing((key, usage) -> Duration.ofNanos(usage.banLeft(clock.read())));
		this.ordinary = room(clock, scheduler, whenIdle).maximumSize(maxKeys - maxKeys / 10).build();
		this.refused = room(clock, scheduler, whenIdle).maximumSize(maxKeys / 10).build();
		this.banned = room(clock, scheduler, withBan).build();
		this.rooms = List.of(this.ordinary, this.refused, this.banned);
		this.maxBans = maxKeys;
	}

	private static Caffeine<Key, QuotaUsage> room(Ticker clock, Scheduler scheduler, Expiry<Key, QuotaUsage> expiry) {
		// Callers do the evicting, but a fallback has none after an outage. Only on the
		// common pool does Caffeine go on past its first thousand expired keys.
		Executor executor = (scheduler == Scheduler.disabledScheduler()) ? Runnable::run : ForkJoinPool.commonPool();
		return Caffeine.newBuilder().executor(executor).ticker(clock).scheduler(scheduler).expireAfter(expiry);
	}

	@Nullable QuotaUsage get(QuotaCharge charge) {
		Key key = Key.of(charge);
		QuotaUsage usage = this.ordinary.getIfPresent(key);
		usage = (usage != null) ? usage : this.refused.getIfPresent(key);
		return (usage != null) ? usage : this.banned.getIfPresent(key);
	}

	void put(QuotaCharge charge, QuotaUsage usage) {
		this.ordinary.put(Key.of(charge), usage);
	}

	void putRefused(QuotaCharge charge, QuotaUsage usage) {
		this.refused.asMap().putIfAbsent(Key.of(charge), usage);
	}

	/**
	 * A ban for which there is no room takes its chances among the refused.
	 */
	void putBanned(QuotaCharge charge, QuotaUsage usage) {
		this.banned.cleanUp();
		((this.banned.estimatedSize() < this.maxBans) ? this.banned : this.refused).put(Key.of(charge), usage);
	}

	void remove(String policy, String client) {
		this.rooms.forEach((room) -> room.invalidate(new Key(policy, client)));
		this.removals.incrementAndGet();
	}

	void clear() {
		this.rooms.forEach(Cache::invalidateAll);
		this.removals.incrementAndGet();
	}

	/**
	 * A count that tells whether what was found earlier may have been removed since.
	 */
	long removals() {
		return this.removals.get();
	}

	/**
	 * Drop what has expired, and count the rest. A key may be in several rooms.
	 */
	long size() {
		this.rooms.forEach(Cache::cleanUp);
		return this.rooms.stream().mapToLong(Cache::estimatedSize).sum();
	}

	private record Key(String policy, String client) {

		static Key of(QuotaCharge charge) {
			return new Key(charge.policy(), charge.key());
		}

	}

}
