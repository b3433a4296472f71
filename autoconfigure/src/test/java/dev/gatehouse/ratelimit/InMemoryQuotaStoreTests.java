package dev.gatehouse.ratelimit;

import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.AbstractList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import com.github.benmanes.caffeine.cache.Scheduler;
import org.junit.jupiter.api.Test;

import org.springframework.util.unit.DataSize;

import dev.gatehouse.ratelimit.RateLimitProperties.Refill;
import dev.gatehouse.ratelimit.RateLimitStore.Balance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

class InMemoryQuotaStoreTests extends StoreContract {

	private static final int MAX_KEYS = 100_000;

	/** Negative, as {@code System.nanoTime()} may be. */
	private final AtomicLong clock = new AtomicLong(-Duration.ofMinutes(20).toNanos());

	private final InMemoryQuotaStore store = storeOf(MAX_KEYS);

	@Override
	QuotaStore store() {
		return this.store;
	}

	@Override
	void advance(Duration time) {
		this.clock.addAndGet(time.toNanos());
	}

	@Test
	void countsOfAnOutageGoOnceExpiredThoughTheStoreIsNoLongerUsed() {
		List<Runnable> scheduled = new CopyOnWriteArrayList<>();
		InMemoryQuotaStore fallback = new InMemoryQuotaStore(10_000, this.clock::get, (executor, task, delay, unit) -> {
			scheduled.add(task);
			return new CompletableFuture<>();
		});
		// More than Caffeine drops in one pass.
		List<Reference<String>> keys = Stream.generate(() -> countNewKey(fallback)).limit(5000).toList();
		assertThat(fallback.size()).isEqualTo(5000);
		System.gc();
		assertThat(keys).noneMatch((key) -> key.get() == null);
		advance(Duration.ofMinutes(5));
		scheduled.get(0).run();
		await().atMost(Duration.ofSeconds(30)).until(() -> {
			System.gc();
			return keys.stream().allMatch((key) -> key.get() == null);
		});
		assertThat(fallback.size()).isZero();
	}

	private static Reference<String> countNewKey(QuotaStore store) {
		String key = UUID.randomUUID().toString();
		store.take(List.of(charge("p", key, 5, 60_000, Refill.INTERVAL, 1, true)), 0);
		return new WeakReference<>(key);
	}

	@Test
	void floodOfTwoMillionClientsStaysBoundedAndFreesNobody() {
		QuotaCharge caller = interval("p", "caller", 1);
		QuotaCharge sleeper = interval("p", "sleeper", 1);
		assertThat(admitted(caller) + admitted(sleeper)).isEqualTo(2);
		long before = usedHeap();
		for (int i = 0; i < 2_000_000; i++) {
			take(interval("p", "2001:db8:" + Integer.toHexString(i) + ":ff00:0:0:0:0/56", 1));
			if (i % 10_000 == 0) {
				assertThat(take(caller).allowed()).isFalse();
				assertThat(this.store.size()).isLessThanOrEqualTo(MAX_KEYS);
			}
		}
		long retained = usedHeap() - before;
		System.out.printf("%,d keys retain %.1f MB%n", this.store.size(), retained / 1048576.0);
		assertThat(retained).isLessThan(DataSize.ofMegabytes(64).toBytes());
		assertThat(take(sleeper).allowed()).isFalse();
	}

	@Test
	void floodOfRefusedClientsStaysBoundedAndFreesNobodyWhoKeepsCalling() {
		InMemoryQuotaStore small = storeOf(1000);
		List<QuotaCharge> caller = List.of(interval("p", "caller", 1));
		small.take(caller, 0);
		for (int i = 0; i < 50_000; i++) {
			small.take(List.of(interval("p", "k" + i / 2, 1)), 0);
			if (i % 100 == 0) {
				assertThat(small.take(caller, 0).get(0).allowed()).isFalse();
			}
		}
		assertThat(small.size()).isBetween(900L, 1000L);
	}

	@Test
	void floodOfBannedClientsStaysBoundedAndLiftsNoBan() {
		InMemoryQuotaStore small = storeOf(1000);
		for (int i = 0; i < 3 * 20_000; i++) {
			small.take(List.of(banning("k" + i / 3, Refill.INTERVAL)), 0);
		}
		assertThat(small.size()).isLessThanOrEqualTo(2000);
		advance(Duration.ofHours(2));
		assertThat(IntStream.range(0, 1000)
			.mapToObj((i) -> small.take(List.of(banning("k" + i, Refill.INTERVAL)), 0).get(0)))
			.noneMatch(Balance::allowed);
		advance(Duration.ofHours(6));
		assertThat(small.size()).isZero();
	}

	@Test
	void resetBetweenALookUpAndItsChargeHolds() {
		QuotaCharge first = interval("p", "a", 1);
		take(first);
		take(interval("q", "a", 5));
		// The second charge is read once the first has been looked up.
		List<QuotaCharge> charges = new AbstractList<>() {

			private boolean reset;

			@Override
			public QuotaCharge get(int index) {
				if (index == 1 && !this.reset) {
					this.reset = true;
					store().reset("p", "a");
				}
				return (index == 0) ? first : interval("q", "a", 5);
			}

			@Override
			public int size() {
				return 2;
			}

		};
		assertThat(takeAll(charges)).allMatch(Balance::allowed);
		assertThat(admitted(first)).isZero();
	}

	@Test
	void idleKeysAreLetGo() {
		admitted(interval("p", "a", 1));
		take(charge("p", "b", 1, HOUR, Refill.SMOOTH, 1, true));
		assertThat(this.store.size()).isPositive();
		advance(Duration.ofHours(3));
		assertThat(this.store.size()).isZero();
	}

	@Test
	void busySmoothKeyOutlivesItsFirstWindow() {
		QuotaCharge charge = charge("p", "a", 4, HOUR, Refill.SMOOTH, 1, true);
		admitted(charge);
		for (int i = 0; i < 20; i++) {
			advance(Duration.ofMinutes(15));
			assertThat(take(charge).remaining()).isZero();
		}
	}

	private InMemoryQuotaStore storeOf(int maxKeys) {
		return new InMemoryQuotaStore(maxKeys, this.clock::get, Scheduler.disabledScheduler());
	}

	private static long usedHeap() {
		System.gc();
		return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
	}

}
