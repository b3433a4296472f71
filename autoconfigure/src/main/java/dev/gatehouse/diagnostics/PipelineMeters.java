package dev.gatehouse.diagnostics;

import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.binder.MeterBinder;

import dev.gatehouse.Stage;
import dev.gatehouse.internal.stage.PipelineStep;

/**
 * Publishes refusals and the time spent in each step.
 */
final class PipelineMeters implements MeterBinder, PipelineRecorder {

	/** A customizer can make up codes without end. */
	private static final int MAX_CODES = 100;

	private final List<MeterRegistry> registries = new CopyOnWriteArrayList<>();

	private final Set<String> codes = ConcurrentHashMap.newKeySet();

	@Override
	public void bindTo(MeterRegistry registry) {
		this.registries.add(registry);
	}

	@Override
	public void refused(Stage stage, String code) {
		Counter.Builder counter = Counter.builder("gatehouse.stage.refusals")
			.description("Requests that a stage refused")
			.tags("stage", stage.getId(), "code", (this.codes.contains(code) || admit(code)) ? code : "OTHER");
		this.registries.forEach((registry) -> counter.register(registry).increment());
	}

	private synchronized boolean admit(String code) {
		if (this.codes.size() < MAX_CODES) {
			this.codes.add(code);
		}
		return this.codes.contains(code);
	}

	@Override
	public void timed(PipelineStep step, long nanos) {
		Timer.Builder timer = Timer.builder("gatehouse.stage.duration")
			.description("Time spent in a stage or middleware itself, without what lies further in")
			.tags("stage", step.name(), "kind", step.kind());
		this.registries.forEach((registry) -> timer.register(registry).record(nanos, TimeUnit.NANOSECONDS));
	}

}
