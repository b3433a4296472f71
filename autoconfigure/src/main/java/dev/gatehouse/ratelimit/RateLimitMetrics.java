package dev.gatehouse.ratelimit;

import java.util.Locale;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;

import dev.gatehouse.ratelimit.Decisions.Verdict;

/**
 * Publishes the limiter's counters.
 */
record RateLimitMetrics(DecisionsByPolicy counts, InMemoryQuotaStore memory) implements MeterBinder {

	@Override
	public void bindTo(MeterRegistry registry) {
		Gauge.builder("gatehouse.ratelimit.keys", this.memory, InMemoryQuotaStore::size)
			.description("Counts that are kept in memory")
			.register(registry);
		this.counts.observe((decisions) -> {
			for (Verdict verdict : Verdict.values()) {
				FunctionCounter.builder("gatehouse.ratelimit.decisions", decisions, (source) -> source.count(verdict))
					.description("What rate-limit policies decided")
					.tags("policy", decisions.policy(), "outcome", verdict.name().toLowerCase(Locale.ROOT))
					.register(registry);
			}
		});
	}

}
