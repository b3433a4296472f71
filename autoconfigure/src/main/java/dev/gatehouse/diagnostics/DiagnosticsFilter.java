package dev.gatehouse.diagnostics;

import java.io.IOException;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

import dev.gatehouse.Stage;
import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.route.PerRoute;

/**
 * Starts a request's measurements, ahead of the first stage.
 */
final class DiagnosticsFilter implements Filter {

	private static final String RESPONSE_ATTRIBUTE = TimedResponse.class.getName();

	private final PerRoute<DiagnosticsProperties> timing;

	private final @Nullable Measurements measurements;

	DiagnosticsFilter(PerRoute<DiagnosticsProperties> timing, @Nullable Measurements measurements) {
		this.timing = timing;
		this.measurements = measurements;
	}

	@Override
	public void doFilter(ServletRequest request, ServletResponse response, FilterChain chain)
			throws IOException, ServletException {
		boolean first = request.getDispatcherType() == DispatcherType.REQUEST;
		TimedResponse timed = first ? start(request, (HttpServletResponse) response)
				: (TimedResponse) request.getAttribute(RESPONSE_ATTRIBUTE);
		try {
			chain.doFilter(request, (first && timed != null) ? timed : response);
		}
		finally {
			// A response without a body has not been stamped yet.
			if (timed != null && !request.isAsyncStarted()) {
				timed.begin();
			}
		}
	}

	private @Nullable TimedResponse start(ServletRequest request, HttpServletResponse response) {
		Exchange exchange = Exchange.of(request);
		DiagnosticsProperties settings = this.timing.get(exchange.getTarget());
		Timings timings = (settings != null && settings.timesStages()) ? new Timings(System::nanoTime) : null;
		Measurements measurements = this.measurements;
		if (measurements != null) {
			Timings recorded = (settings != null && settings.stageTimers()) ? timings : null;
			exchange.onComplete((outcome) -> record(exchange, recorded, measurements));
		}
		if (timings != null) {
			request.setAttribute(Timings.ATTRIBUTE, timings);
		}
		if (settings == null || !settings.setsHeaders()) {
			return null;
		}
		TimedResponse timed = new TimedResponse(response, new TimingHeaders(exchange, settings, timings));
		request.setAttribute(RESPONSE_ATTRIBUTE, timed);
		return timed;
	}

	private static void record(Exchange exchange, @Nullable Timings timings, Measurements measurements) {
		Stage stage = exchange.getRefusedBy();
		String code = exchange.getErrorCode();
		if (stage != null && code != null) {
			measurements.refused(stage, code);
		}
		if (timings != null) {
			timings.snapshot().forEach(measurements::timed);
		}
	}

}
