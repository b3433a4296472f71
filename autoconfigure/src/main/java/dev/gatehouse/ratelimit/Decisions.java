package dev.gatehouse.ratelimit;

import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;

import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Counts what one policy has decided.
 */
final class Decisions {

	private static final Logger logger = LoggerFactory.getLogger(Decisions.class);

	private static final long REPORT_INTERVAL = TimeUnit.MINUTES.toNanos(1);

	private final String policy;

	private final LongAdder[] counts = new LongAdder[Verdict.values().length];

	private final AtomicLong lastReport = new AtomicLong(System.nanoTime() - REPORT_INTERVAL);

	Decisions(String policy) {
		this.policy = policy;
		Arrays.setAll(this.counts, (i) -> new LongAdder());
	}

	void record(Verdict verdict) {
		this.counts[verdict.ordinal()].increment();
		if (verdict == Verdict.REPORTED) {
			long now = System.nanoTime();
			long last = this.lastReport.get();
			if (now - last >= REPORT_INTERVAL && this.lastReport.compareAndSet(last, now)) {
				logger.warn("Rate-limit policy '{}' is report-only and would have refused this request ({} so far)",
						this.policy, count(verdict));
			}
		}
	}

	String policy() {
		return this.policy;
	}

	long count(Verdict verdict) {
		return this.counts[verdict.ordinal()].sum();
	}

	enum Verdict {

		/** The client had enough left. */
		ALLOWED,

		/** The client was over the limit. */
		REFUSED,

		/** The client was over the limit of a policy that only reports. */
		REPORTED,

		/** The store failed and the request passed uncounted. */
		UNCHECKED,

		/** The store failed and the request was denied. */
		UNAVAILABLE

	}

}
