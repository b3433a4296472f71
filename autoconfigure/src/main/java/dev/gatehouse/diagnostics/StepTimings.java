package dev.gatehouse.diagnostics;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.LongSupplier;

import org.jspecify.annotations.Nullable;

import dev.gatehouse.internal.stage.PipelineStep;

/**
 * Divides one request's time among the steps. At any moment the clock runs for one step,
 * or for none while the application has the request.
 */
final class StepTimings {

	static final String ATTRIBUTE = StepTimings.class.getName();

	private final Map<PipelineStep, Long> spent = new LinkedHashMap<>();

	private final LongSupplier clock;

	private @Nullable PipelineStep current;

	private long since;

	StepTimings(LongSupplier clock) {
		this.clock = clock;
	}

	/**
	 * Run the clock for a step.
	 * @return the step that it ran for until now
	 */
	synchronized @Nullable PipelineStep switchTo(@Nullable PipelineStep step) {
		long now = this.clock.getAsLong();
		PipelineStep previous = this.current;
		if (previous != null) {
			this.spent.merge(previous, now - this.since, Long::sum);
		}
		this.current = step;
		this.since = now;
		return previous;
	}

	/**
	 * The nanoseconds of each step so far, in the order in which they were entered.
	 */
	synchronized Map<PipelineStep, Long> snapshot() {
		switchTo(this.current);
		return new LinkedHashMap<>(this.spent);
	}

}
