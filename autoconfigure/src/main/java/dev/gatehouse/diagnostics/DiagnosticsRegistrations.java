package dev.gatehouse.diagnostics;

import java.util.ArrayList;
import java.util.List;

import jakarta.servlet.DispatcherType;
import org.jspecify.annotations.Nullable;

import org.springframework.beans.factory.BeanFactory;
import org.springframework.core.Ordered;

import dev.gatehouse.internal.route.PerRoute;
import dev.gatehouse.internal.route.Routes;
import dev.gatehouse.internal.settings.Settings;
import dev.gatehouse.internal.stage.GatehouseRegistration;
import dev.gatehouse.internal.stage.PipelineStep;
import dev.gatehouse.internal.stage.StageInfo;

/**
 * Puts into the chain what the settings ask for, and nothing else.
 */
final class DiagnosticsRegistrations implements StageInfo {

	private final PerRoute<DiagnosticsProperties> timing;

	private final List<String> warnings = new ArrayList<>();

	private final @Nullable PipelineRecorder recorder;

	/** Spring Security's step, if it is to be timed. */
	private @Nullable PipelineStep security;

	DiagnosticsRegistrations(DiagnosticsProperties properties, Routes routes, BeanFactory beans,
			@Nullable PipelineRecorder recorder) {
		this.recorder = recorder;
		this.timing = routes.compile(properties, this::compile);
		if (this.timing.values().stream().anyMatch(DiagnosticsProperties::timesStages)) {
			// The server reads the filters only after all registrations have been made.
			PipelineStep.all(beans).forEach(this::time);
		}
	}

	private void time(PipelineStep step) {
		if (step.decoration() != null) {
			step.decoration().accept((filter) -> new TimedFilter(step, filter));
		}
		else if (step.order() != Integer.MIN_VALUE && step.order() != Integer.MAX_VALUE) {
			this.security = step;
		}
	}

	private @Nullable DiagnosticsProperties compile(DiagnosticsProperties properties, Settings settings) {
		if (properties.stageTimers() && this.recorder == null) {
			throw settings.invalid("stage-timers", "Timers need Micrometer, which is not on the class path.",
					"Add spring-boot-starter-actuator, or use server-timing instead.");
		}
		if (properties.serverTiming()) {
			this.warnings.add(settings.nameOf("server-timing")
					+ " is true, so clients see the pipeline's steps and how long authentication takes.");
		}
		return (properties.timesStages() || properties.setsHeaders()) ? properties : null;
	}

	GatehouseRegistration filter() {
		return new GatehouseRegistration("diagnostics", new DiagnosticsFilter(this.timing, this.recorder),
				Ordered.HIGHEST_PRECEDENCE + 4, DispatcherType.REQUEST)
			.onlyIf(this.recorder != null || !this.timing.values().isEmpty());
	}

	/**
	 * One of the two filters between which Spring Security's runs.
	 */
	GatehouseRegistration securityBoundary(boolean entry) {
		int order = (this.security != null) ? this.security.order() + (entry ? -1 : 1) : 0;
		return new GatehouseRegistration("auth-timing-" + (entry ? "start" : "end"),
				TimedFilter.from(entry ? this.security : null), order, DispatcherType.REQUEST)
			.onlyIf(this.security != null);
	}

	@Override
	public List<String> warnings() {
		return this.warnings;
	}

}
