package dev.gatehouse.diagnostics;

import java.io.IOException;

import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import org.jspecify.annotations.Nullable;

import dev.gatehouse.Stage;
import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.response.ResponseGate;
import dev.gatehouse.internal.route.PerRoute;

/**
 * Starts a request's measurements, ahead of the first stage.
 */
final class DiagnosticsFilter implements Filter {

	private final PerRoute<DiagnosticsProperties> timing;

	private final @Nullable PipelineRecorder recorder;

	DiagnosticsFilter(PerRoute<DiagnosticsProperties> timing, @Nullable PipelineRecorder recorder) {
		this.timing = timing;
		this.recorder = recorder;
	}

	@Override
	public void doFilter(ServletRequest request, ServletResponse response, FilterChain chain)
			throws IOException, ServletException {
		Exchange exchange = Exchange.of(request);
		DiagnosticsProperties settings = this.timing.get(exchange.getTarget());
		StepTimings timings = (settings != null && settings.timesStages()) ? new StepTimings(System::nanoTime) : null;
		PipelineRecorder recorder = this.recorder;
		if (recorder != null) {
			StepTimings recorded = (settings != null && settings.stageTimers()) ? timings : null;
			exchange.onComplete((outcome) -> record(exchange, recorded, recorder));
		}
		if (timings != null) {
			request.setAttribute(StepTimings.ATTRIBUTE, timings);
		}
		if (settings != null && settings.setsHeaders()) {
			ResponseGate gate = ResponseGate.of(request);
			gate.progress().beforeOutput(new TimingHeaders(exchange, gate, settings, timings)::stamp);
		}
		chain.doFilter(request, response);
	}

	private static void record(Exchange exchange, @Nullable StepTimings timings, PipelineRecorder recorder) {
		Stage stage = exchange.getRefusedBy();
		String code = exchange.getErrorCode();
		if (stage != null && code != null) {
			recorder.refused(stage, code);
		}
		if (timings != null) {
			timings.snapshot().forEach(recorder::timed);
		}
	}

}
