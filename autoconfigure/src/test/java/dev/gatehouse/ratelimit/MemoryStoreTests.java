package dev.gatehouse.ratelimit;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;

import org.junit.jupiter.api.Test;

import org.springframework.util.unit.DataSize;

import dev.gatehouse.ratelimit.RateLimitStore.Charge;

import static org.assertj.core.api.Assertions.assertThat;

class MemoryStoreTests extends StoreContract {

	private static final int MAX_KEYS = 100_000;

	/** Negative, as {@code System.nanoTime()} may be. */
	private final AtomicLong clock = new AtomicLong(-Duration.ofMinutes(20).toNanos());

	private final MemoryStore store = new MemoryStore(MAX_KEYS, this.clock::get);

	@Override
	RateLimitStore store() {
		return this.store;
	}

	@Override
	void advance(Duration time) {
		this.clock.addAndGet(time.toNanos());
	}

	@Test
	void countsOfAnOutageGoOnceExpiredThoughTheStoreIsNoLongerUsed() {
		this.store.take(List.of(new RateLimitStore.Charge("p", "a", 5, 60_000, false, 1, true)));
		IntStream.range(0, MemoryStore.PASSES_PER_SWEEP).forEach((i) -> this.store.passedOver());
		assertThat(this.store.isEmpty()).isFalse();
		this.clock.addAndGet(TimeUnit.MINUTES.toNanos(5));
		IntStream.range(0, MemoryStore.PASSES_PER_SWEEP).forEach((i) -> this.store.passedOver());
		assertThat(this.store.isEmpty()).isTrue();
	}

	@Test
	void floodOfTwoMillionClientsStaysBoundedAndFreesNobody() {
		Charge caller = interval("p", "caller", 1);
		Charge sleeper = interval("p", "sleeper", 1);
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
		MemoryStore small = new MemoryStore(1000, this.clock::get);
		List<Charge> caller = List.of(interval("p", "caller", 1));
		small.take(caller);
		for (int i = 0; i < 50_000; i++) {
			small.take(List.of(interval("p", "k" + i / 2, 1)));
			if (i % 100 == 0) {
				assertThat(small.take(caller).get(0).allowed()).isFalse();
			}
		}
		assertThat(small.size()).isBetween(900L, 1000L);
	}

	@Test
	void idleKeysAreLetGo() {
		admitted(interval("p", "a", 1));
		take(new Charge("p", "b", 1, HOUR, true, 1, true));
		assertThat(this.store.size()).isPositive();
		advance(Duration.ofHours(3));
		assertThat(this.store.size()).isZero();
	}

	@Test
	void busySmoothKeyOutlivesItsFirstWindow() {
		Charge charge = new Charge("p", "a", 4, HOUR, true, 1, true);
		admitted(charge);
		for (int i = 0; i < 20; i++) {
			advance(Duration.ofMinutes(15));
			assertThat(take(charge).remaining()).isZero();
		}
	}

	private static long usedHeap() {
		System.gc();
		return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
	}

}
