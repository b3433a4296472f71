package dev.gatehouse.diagnostics;

import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;

import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.stage.PipelineStep;

/**
 * Sets the timing headers of one response.
 */
record TimingHeaders(Exchange exchange, HttpServletResponse response, DiagnosticsProperties settings,
		@Nullable StepTimings timings) {

	private static final String SERVER_TIMING = "Server-Timing";

	void stamp() {
		long total = System.nanoTime() - this.exchange.getStartNanos();
		if (this.settings.responseTime()) {
			this.exchange.getHeaders().set("X-Response-Time", millis(total) + "ms");
		}
		if (this.timings == null || !this.settings.serverTiming()) {
			return;
		}
		StringJoiner metrics = new StringJoiner(", ").add("total;dur=" + millis(total));
		long application = total;
		for (Map.Entry<PipelineStep, Long> step : this.timings.snapshot().entrySet()) {
			// The prefix keeps middleware from sharing a name with a stage.
			metrics.add((step.getKey().isMiddleware() ? "mw-" : "") + step.getKey().name() + ";dur="
					+ millis(step.getValue()));
			application -= step.getValue();
		}
		metrics.add("app;dur=" + millis(Math.max(application, 0)));
		// A line of ours comes back after a reset.
		List<String> applicationsOwn = this.response.getHeaders(SERVER_TIMING)
			.stream()
			.filter((line) -> !line.startsWith("total;dur="))
			.toList();
		applicationsOwn.forEach(metrics::add);
		if (applicationsOwn.isEmpty()) {
			this.exchange.getHeaders().set(SERVER_TIMING, metrics.toString());
		}
		else {
			this.response.setHeader(SERVER_TIMING, metrics.toString());
		}
	}

	private static String millis(long nanos) {
		return BigDecimal.valueOf(nanos / 1000, 3).toPlainString();
	}

}
