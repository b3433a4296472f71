package dev.gatehouse.cache;

import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

import org.jspecify.annotations.Nullable;

/**
 * The handler runs that are under way in this instance, so that simultaneous misses share
 * one. It holds at most one entry for each open request.
 */
final class CollapsedRequests {

	private static final int REMEMBERED = 1024;

	private final Map<String, CompletableFuture<@Nullable Result>> open = new ConcurrentHashMap<>();

	/** Keys whose last response could not be shared, and is not worth waiting for. */
	private final Set<String> unshareable = ConcurrentHashMap.newKeySet();

	/**
	 * Offer a run for others to wait for, unless there is one. A run from before an
	 * eviction has another generation, and does not count.
	 * @return the run that is under way already, if there is one
	 */
	@Nullable CompletableFuture<@Nullable Result> offer(String key, @Nullable String generation,
			CompletableFuture<@Nullable Result> run) {
		if (this.unshareable.contains(key)) {
			return null;
		}
		String name = key + generation;
		run.whenComplete((result, failure) -> this.open.remove(name, run));
		return this.open.putIfAbsent(name, run);
	}

	@Nullable Result await(CompletableFuture<@Nullable Result> run, Duration limit) throws InterruptedException {
		try {
			return run.get(limit.toNanos(), TimeUnit.NANOSECONDS);
		}
		catch (TimeoutException | ExecutionException ex) {
			// The handler may be stuck for good. Let the next request take its place.
			this.open.values().remove(run);
			return null;
		}
	}

	void setShareable(String key, boolean shareable) {
		if (shareable) {
			this.unshareable.remove(key);
		}
		else if (this.unshareable.add(key) && this.unshareable.size() > REMEMBERED) {
			this.unshareable.clear();
		}
	}

	/**
	 * A response that may be shared.
	 *
	 * @param key the variant that it is
	 * @param response the response
	 */
	record Result(String key, StoredResponse response) {
	}

}
