package dev.gatehouse.cache;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;

/**
 * The cache's meters. Their tags are bounded, since a route is a handler's pattern.
 */
final class CacheMetrics implements MeterBinder {

	private final SharedCacheState storage;

	CacheMetrics(SharedCacheState storage) {
		this.storage = storage;
	}

	@Override
	public void bindTo(MeterRegistry registry) {
		this.storage.addListener((route, result, reason) -> registry
			.counter("gatehouse.cache.requests", "route", route, "result", result, "reason", reason)
			.increment());
		this.storage.whenOpen((store) -> {
			if (store instanceof MemoryResponseStore memory) {
				Gauge.builder("gatehouse.cache.size", memory, MemoryResponseStore::bytes)
					.description("What the memory store holds")
					.baseUnit("bytes")
					.register(registry);
			}
		});
	}

}
