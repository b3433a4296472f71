package dev.gatehouse.diagnostics;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.binder.MeterBinder;

import dev.gatehouse.Stage;

/**
 * Publishes refusals and the time spent in each step.
 */
final class PipelineMeters implements MeterBinder, Measurements {

	/** A customizer can make up codes without end. */
	private static final int MAX_CODES = 100;

	private final List<Meters> registries = new CopyOnWriteArrayList<>();

	private final Set<String> codes = ConcurrentHashMap.newKeySet();

	@Override
	public void bindTo(MeterRegistry registry) {
		this.registries.add(new Meters(registry, new ConcurrentHashMap<>(), new ConcurrentHashMap<>()));
	}

	@Override
	public void refused(Stage stage, String code) {
		Refusal refusal = new Refusal(stage, (this.codes.contains(code) || admit(code)) ? code : "OTHER");
		for (Meters meters : this.registries) {
			meters.refusals().computeIfAbsent(refusal, meters::counter).increment();
		}
	}

	private synchronized boolean admit(String code) {
		if (this.codes.size() < MAX_CODES) {
			this.codes.add(code);
		}
		return this.codes.contains(code);
	}

	@Override
	public void timed(TimedStep step, long nanos) {
		for (Meters meters : this.registries) {
			meters.durations().computeIfAbsent(step, meters::timer).record(nanos, TimeUnit.NANOSECONDS);
		}
	}

	private record Refusal(Stage stage, String code) {
	}

	private record Meters(MeterRegistry registry, Map<Refusal, Counter> refusals, Map<TimedStep, Timer> durations) {

		Counter counter(Refusal refusal) {
			return Counter.builder("gatehouse.stage.refusals")
				.description("Requests that a stage refused")
				.tags("stage", refusal.stage().getId(), "code", refusal.code())
				.register(this.registry);
		}

		Timer timer(TimedStep step) {
			return Timer.builder("gatehouse.stage.duration")
				.description("Time spent in a stage or middleware itself, without what lies further in")
				.tags("stage", step.name(), "kind", step.middleware() ? "middleware" : "stage")
				.register(this.registry);
		}

	}

}
