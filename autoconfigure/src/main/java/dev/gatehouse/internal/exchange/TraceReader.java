package dev.gatehouse.internal.exchange;

import java.util.function.Consumer;
import java.util.function.Supplier;

import io.micrometer.tracing.Span;
import io.micrometer.tracing.Tracer;

import org.springframework.beans.factory.ObjectProvider;
import org.springframework.util.StringUtils;
import org.springframework.util.function.SingletonSupplier;

/**
 * Copies the current trace into the exchange, which outlives the span's scope.
 */
final class TraceReader implements Consumer<Exchange> {

	private final Supplier<Tracer> tracer;

	TraceReader(ObjectProvider<Tracer> tracer) {
		// Filters are created early, and the tracer's exporters should not be.
		this.tracer = SingletonSupplier.of(() -> tracer.getIfUnique(() -> Tracer.NOOP));
	}

	@Override
	public void accept(Exchange exchange) {
		Tracer tracer = this.tracer.get();
		Span span = (tracer != Tracer.NOOP) ? tracer.currentSpan() : null;
		if (span != null && StringUtils.hasLength(span.context().traceId())) {
			exchange.setTrace(span.context().traceId(), span.context().spanId());
		}
	}

}
