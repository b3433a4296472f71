package dev.gatehouse.body;

import java.io.IOException;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.Part;
import org.jspecify.annotations.Nullable;

import dev.gatehouse.internal.body.InputSettings;
import dev.gatehouse.internal.body.MinimumRate;
import dev.gatehouse.internal.body.ObservedContent;
import dev.gatehouse.internal.body.ParameterView;
import dev.gatehouse.internal.exchange.Exchange;

/**
 * Report-only mode. Times the application's waits for a body, and records the grace
 * period that a client below {@code min-rate} would have needed. The server reads forms
 * and uploads out of sight, so each of those is one wait.
 */
final class ReportOnlyPace extends ObservedContent {

	private final MinimumRate rate;

	private long received;

	private long parsed;

	private long waitedNanos;

	private long neededNanos;

	private @Nullable Long waitingSince;

	private boolean fieldsTimed;

	private boolean partsTimed;

	ReportOnlyPace(HttpServletRequest request, MinimumRate rate, InputSettings settings) {
		super(request);
		this.rate = rate;
		Exchange exchange = Exchange.of(request);
		exchange.onComplete((outcome) -> end(exchange, settings));
	}

	@Override
	protected synchronized void onWaiting(boolean waiting) {
		long now = System.nanoTime();
		this.waitedNanos += (this.waitingSince != null) ? now - this.waitingSince : 0;
		this.waitingSince = waiting ? Long.valueOf(now) : null;
	}

	@Override
	protected synchronized void onRead(byte[] bytes, int offset, int length) {
		judge(this.received);
		this.received += length;
	}

	@Override
	protected @Nullable Map<String, List<String>> fields() {
		if (!this.fieldsTimed) {
			this.fieldsTimed = true;
			onWaiting(true);
			Map<String, List<String>> parameters = ParameterView.parametersOf(this.request);
			onParsed(() -> FormParser.write(parameters).length);
		}
		return null;
	}

	@Override
	protected @Nullable Collection<Part> parts() throws IOException, ServletException {
		if (!this.partsTimed) {
			this.partsTimed = true;
			onWaiting(true);
			Collection<Part> parts = this.request.getParts();
			onParsed(() -> parts.stream().mapToLong(Part::getSize).sum());
		}
		return null;
	}

	private synchronized void onParsed(LongSupplier estimate) {
		onWaiting(false);
		long declared = this.request.getContentLengthLong();
		this.parsed = Math.max(this.parsed, (declared >= 0) ? declared : estimate.getAsLong());
	}

	private void judge(long bytes) {
		if (this.waitedNanos >= this.rate.nanosFor(bytes)) {
			this.neededNanos = this.waitedNanos;
		}
	}

	private synchronized void end(Exchange exchange, InputSettings settings) {
		judge(Math.max(this.received, this.parsed));
		if (this.neededNanos > 0) {
			settings.recordForReview(exchange, "A body came more slowly than min-rate. The grace is in seconds.",
					"min-rate-grace", TimeUnit.NANOSECONDS.toSeconds(this.neededNanos) + 1);
		}
	}

}
