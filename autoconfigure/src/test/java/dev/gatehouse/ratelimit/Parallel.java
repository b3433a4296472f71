package dev.gatehouse.ratelimit;

import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

import dev.gatehouse.testing.Call;

/**
 * Runs a task many times, from threads that start together.
 */
final class Parallel {

	private Parallel() {
	}

	static <T> List<T> run(int threads, int times, IntFunction<T> task) {
		ExecutorService executor = Executors.newFixedThreadPool(threads);
		CompletableFuture<Void> start = new CompletableFuture<>();
		try {
			List<CompletableFuture<T>> results = IntStream.range(0, times)
				.mapToObj((i) -> CompletableFuture.supplyAsync(() -> {
					start.join();
					return task.apply(i);
				}, executor))
				.toList();
			start.complete(null);
			return results.stream().map(CompletableFuture::join).toList();
		}
		finally {
			executor.shutdownNow();
		}
	}

	static Map<Integer, Long> statuses(int threads, int times, IntFunction<Call> call) {
		return run(threads, times, (i) -> call.apply(i).send().status()).stream()
			.collect(Collectors.groupingBy(Function.identity(), Collectors.counting()));
	}

}
