package dev.gatehouse.diagnostics;

import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.concurrent.CopyOnWriteArrayList;

import org.jspecify.annotations.Nullable;

import dev.gatehouse.internal.exchange.Exchange;

/**
 * Sets the timing headers of one response.
 */
final class TimingHeaders {

	static final String SERVER_TIMING = "Server-Timing";

	private final Exchange exchange;

	private final DiagnosticsProperties settings;

	private final @Nullable Timings timings;

	private final List<String> applicationsOwn = new CopyOnWriteArrayList<>();

	TimingHeaders(Exchange exchange, DiagnosticsProperties settings, @Nullable Timings timings) {
		this.exchange = exchange;
		this.settings = settings;
		this.timings = settings.serverTiming() ? timings : null;
	}

	/**
	 * Keep the application's own metrics, to be sent beside ours.
	 * @return false if the header is not ours to send
	 */
	boolean collect(String name, @Nullable String value, boolean replace) {
		if (this.timings == null || !SERVER_TIMING.equalsIgnoreCase(name)) {
			return false;
		}
		if (replace) {
			this.applicationsOwn.clear();
		}
		// A line of ours comes back when someone copies headers over a reset.
		if (value != null && !value.startsWith("total;dur=")) {
			this.applicationsOwn.add(value);
		}
		return true;
	}

	void stamp() {
		long total = System.nanoTime() - this.exchange.getStartNanos();
		if (this.settings.responseTime()) {
			this.exchange.getHeaders().set("X-Response-Time", millis(total) + "ms");
		}
		if (this.timings == null) {
			return;
		}
		StringJoiner metrics = new StringJoiner(", ").add("total;dur=" + millis(total));
		long application = total;
		for (Map.Entry<TimedStep, Long> step : this.timings.snapshot().entrySet()) {
			metrics.add(step.getKey().metric() + ";dur=" + millis(step.getValue()));
			application -= step.getValue();
		}
		metrics.add("app;dur=" + millis(Math.max(application, 0)));
		this.applicationsOwn.forEach(metrics::add);
		this.exchange.getHeaders().set(SERVER_TIMING, metrics.toString());
	}

	private static String millis(long nanos) {
		return BigDecimal.valueOf(nanos / 1000, 3).toPlainString();
	}

}
