package dev.gatehouse.accesslog;

import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.LoggingEvent;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.KeyValuePair;

import org.springframework.util.CollectionUtils;
import org.springframework.util.StringUtils;

/**
 * The level and the keys of an event. Events of one shape differ only in their time and
 * their values, which are numbered: message, thread, MDC, then key-value pairs.
 */
final class EventShape {

	/** The characters that JSON needs no escape for, in any ASCII-based charset. */
	static final String PLAIN = IntStream.range(0, 128)
		.filter(EventShape::isPlain)
		.mapToObj(Character::toString)
		.collect(Collectors.joining());

	private final Level level;

	private final String[] contextKeys;

	private final String[] pairKeys;

	EventShape(ILoggingEvent event) {
		this.level = event.getLevel();
		this.contextKeys = event.getMDCPropertyMap().keySet().toArray(String[]::new);
		this.pairKeys = event.getKeyValuePairs().stream().map((pair) -> pair.key).toArray(String[]::new);
	}

	/**
	 * Whether there is nothing more to an event than a shape, a time and values.
	 */
	static boolean covers(ILoggingEvent event) {
		return event.getKeyValuePairs() != null && event.getThrowableProxy() == null
				&& CollectionUtils.isEmpty(event.getMarkerList()) && StringUtils.hasText(event.getFormattedMessage());
	}

	/**
	 * Whether JSON holds a value just as Java prints it, apart from a string's quotes.
	 */
	static boolean isPlain(@Nullable Object value) {
		if (!(value instanceof String text)) {
			return value instanceof Integer || value instanceof Long || value instanceof Boolean
					|| (value instanceof Double number && Double.isFinite(number));
		}
		for (int i = 0; i < text.length(); i++) {
			if (!isPlain(text.charAt(i))) {
				return false;
			}
		}
		return !text.isEmpty();
	}

	private static boolean isPlain(int c) {
		return c >= ' ' && c < 127 && c != '"' && c != '\\';
	}

	/**
	 * The values of an event, or {@code null} if it has another shape.
	 */
	@Nullable Object @Nullable [] valuesOf(ILoggingEvent event) {
		List<KeyValuePair> pairs = event.getKeyValuePairs();
		Map<String, String> context = event.getMDCPropertyMap();
		if (event.getLevel() != this.level || pairs.size() != this.pairKeys.length
				|| context.size() != this.contextKeys.length) {
			return null;
		}
		@Nullable Object[] values = new Object[size()];
		int next = 0;
		values[next++] = event.getFormattedMessage();
		values[next++] = event.getThreadName();
		for (String key : this.contextKeys) {
			String value = context.get(key);
			if (value == null && !context.containsKey(key)) {
				return null;
			}
			values[next++] = value;
		}
		for (int i = 0; i < this.pairKeys.length; i++) {
			KeyValuePair pair = pairs.get(i);
			if (!Objects.equals(pair.key, this.pairKeys[i])) {
				return null;
			}
			values[next++] = pair.value;
		}
		return values;
	}

	int size() {
		return 2 + this.contextKeys.length + this.pairKeys.length;
	}

	/**
	 * Make an access event of this shape.
	 */
	ILoggingEvent newEvent(Instant time, IntFunction<String> values) {
		LoggingEvent event = new LoggingEvent();
		event.setLoggerName(PendingEntry.LOGGER);
		event.setLevel(this.level);
		event.setInstant(time);
		int next = 0;
		event.setMessage(values.apply(next++));
		event.setThreadName(values.apply(next++));
		Map<String, String> context = new LinkedHashMap<>();
		for (String key : this.contextKeys) {
			context.put(key, values.apply(next++));
		}
		event.setMDCPropertyMap(context);
		for (String key : this.pairKeys) {
			event.addKeyValuePair(new KeyValuePair(key, values.apply(next++)));
		}
		return event;
	}

}
