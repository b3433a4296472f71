package dev.gatehouse.accesslog;

import java.util.Arrays;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.encoder.Encoder;
import ch.qos.logback.core.encoder.EncoderBase;
import org.jspecify.annotations.Nullable;

import org.springframework.util.ObjectUtils;

/**
 * Stands in front of Spring Boot's JSON encoder, which costs more than the rest of the
 * pipeline, and gives the same bytes for an access event by filling in a
 * {@link LineTemplate}. Every other event goes to Boot's.
 */
final class TemplateEncoder extends EncoderBase<ILoggingEvent> {

	static final int MAX_SHAPES = 64;

	private final Encoder<ILoggingEvent> delegate;

	/** Two threads may add one at the same time. The one that is lost is learnt again. */
	private volatile Known[] known = {};

	TemplateEncoder(Encoder<ILoggingEvent> delegate) {
		this.delegate = delegate;
	}

	@Override
	public byte[] encode(ILoggingEvent event) {
		if (!PendingEntry.LOGGER.equals(event.getLoggerName()) || !EventShape.covers(event)) {
			return this.delegate.encode(event);
		}
		Known[] all = this.known;
		for (Known known : all) {
			@Nullable Object[] values = known.shape().valuesOf(event);
			if (values != null) {
				LineTemplate template = known.template();
				return (template != null && arePlain(values)) ? template.fill(event.getInstant(), values)
						: this.delegate.encode(event);
			}
		}
		byte[] line = this.delegate.encode(event);
		if (all.length < MAX_SHAPES) {
			learn(event, line);
		}
		return line;
	}

	/**
	 * A template is trusted only once it has reproduced a real line.
	 */
	private void learn(ILoggingEvent event, byte[] line) {
		EventShape shape = new EventShape(event);
		@Nullable Object[] values = shape.valuesOf(event);
		if (values != null && arePlain(values)) {
			LineTemplate template = LineTemplate.learn(this.delegate, shape);
			boolean exact = Arrays.equals(template.fill(event.getInstant(), values), line);
			this.known = ObjectUtils.addObjectToArray(this.known, new Known(shape, exact ? template : null));
		}
	}

	private static boolean arePlain(@Nullable Object[] values) {
		for (Object value : values) {
			if (!EventShape.isPlain(value)) {
				return false;
			}
		}
		return true;
	}

	Encoder<ILoggingEvent> delegate() {
		return this.delegate;
	}

	@Override
	public byte @Nullable [] headerBytes() {
		return this.delegate.headerBytes();
	}

	@Override
	public byte @Nullable [] footerBytes() {
		return this.delegate.footerBytes();
	}

	@Override
	public boolean isStarted() {
		return this.delegate.isStarted();
	}

	@Override
	public void start() {
		this.delegate.start();
	}

	@Override
	public void stop() {
		this.delegate.stop();
	}

	private record Known(EventShape shape, @Nullable LineTemplate template) {

	}

}
