package dev.gatehouse.testing;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.function.ThrowingConsumer;

import static org.assertj.core.api.Assertions.catchThrowable;

/**
 * For a {@code @TestFactory} whose cases each wait for a deadline, and can wait together.
 * They share one {@code @BeforeEach} and the same {@link Logs}.
 */
public final class Overlapping {

	private Overlapping() {
	}

	/**
	 * Run each case on a thread of its own, and report each as a test once all are over.
	 */
	public static <T> Stream<DynamicTest> cases(List<T> cases, ThrowingConsumer<T> test) {
		List<CompletableFuture<Throwable>> runs = cases.stream()
			.map((each) -> CompletableFuture.supplyAsync(() -> catchThrowable(() -> test.accept(each)),
					(run) -> new Thread(run, "case " + each).start()))
			.toList();
		runs.forEach(CompletableFuture::join);
		return IntStream.range(0, cases.size()).mapToObj((i) -> report(cases.get(i), runs.get(i).join()));
	}

	private static DynamicTest report(Object name, Throwable failure) {
		return DynamicTest.dynamicTest(name.toString(), () -> {
			if (failure != null) {
				throw failure;
			}
		});
	}

}
