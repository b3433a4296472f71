package dev.gatehouse.accesslog;

import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;

import org.junit.jupiter.api.Test;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

class BatchesTests {

	private static final Duration NEVER = Duration.ofHours(1);

	private final List<Integer> written = new CopyOnWriteArrayList<>();

	private final Set<String> threads = ConcurrentHashMap.newKeySet();

	private final long start = System.nanoTime() + Batches.BUSY_NANOS * 1_000_000;

	@Test
	void quietServerWritesAtOnce() {
		Batches batches = batches(NEVER);
		for (int i = 0; i < 3; i++) {
			batches.write(event(i), this.start + i * Batches.BUSY_NANOS);
		}
		assertThat(this.written).containsExactly(0, 1, 2);
		assertThat(this.threads).containsExactly(Thread.currentThread().getName());
	}

	@Test
	void busyServerWritesOnItsOwnThreadInOrder() {
		Batches batches = batches(Duration.ofMillis(1));
		burst(batches, 500);
		await().until(() -> this.written.size() == 500);
		assertThat(this.written).isSorted();
		assertThat(this.threads).contains("gatehouse-access-log");
		batches.close();
	}

	@Test
	void noDelayMeansNoBatches() {
		burst(batches(Duration.ZERO), 5);
		assertThat(this.written).hasSize(5);
	}

	@Test
	void callerWritesWhatDoesNotFit() {
		Batches batches = batches(NEVER);
		burst(batches, Batches.CAPACITY + 3);
		assertThat(this.written).containsExactly(0, Batches.CAPACITY + 1, Batches.CAPACITY + 2);
		batches.close();
		assertThat(this.written).hasSize(Batches.CAPACITY + 3).doesNotHaveDuplicates();
	}

	@Test
	void closingWritesWhatWaitsAndThenEverythingAtOnce() {
		Batches batches = batches(NEVER);
		burst(batches, 3);
		assertThat(this.written).containsExactly(0);
		batches.close();
		batches.write(event(3), this.start);
		assertThat(this.written).containsExactly(0, 1, 2, 3);
	}

	@Test
	void failedEventDoesNotTakeItsBatchAlong() {
		Batches batches = batches(NEVER);
		burst(batches, 2);
		batches.write(() -> {
			throw new IllegalStateException("The appender is broken");
		}, this.start);
		batches.write(event(2), this.start);
		batches.close();
		assertThat(this.written).containsExactly(0, 1, 2);
	}

	private static Batches batches(Duration delay) {
		return new Batches(delay, new Appenders() {
		});
	}

	private void burst(Batches batches, int count) {
		for (int i = 0; i < count; i++) {
			batches.write(event(i), this.start);
		}
	}

	private Runnable event(int number) {
		return () -> {
			this.threads.add(Thread.currentThread().getName());
			this.written.add(number);
		};
	}

}
