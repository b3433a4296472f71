package dev.gatehouse.testing;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.AppenderBase;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/**
 * What has been logged in this JVM, at INFO and above, since the current test began.
 */
public final class Logs extends AppenderBase<ILoggingEvent> {

	private static final Queue<ILoggingEvent> EVENTS = new ConcurrentLinkedQueue<>();

	@Override
	protected void append(ILoggingEvent event) {
		event.prepareForDeferredProcessing();
		EVENTS.add(event);
	}

	public static void clear() {
		EVENTS.clear();
	}

	public static List<ILoggingEvent> all() {
		return List.copyOf(EVENTS);
	}

	public static List<ILoggingEvent> from(String loggerPrefix) {
		return EVENTS.stream().filter((event) -> event.getLoggerName().startsWith(loggerPrefix)).toList();
	}

	/**
	 * Warnings and errors, apart from access events.
	 */
	public static List<ILoggingEvent> warnings() {
		return EVENTS.stream()
			.filter((event) -> event.getLevel().isGreaterOrEqual(Level.WARN))
			.filter((event) -> !event.getLoggerName().equals("gatehouse.access"))
			.toList();
	}

	/**
	 * Wait for the access event of a request, which follows its response, and assert that
	 * there is one only.
	 */
	public static ILoggingEvent access(String requestId) {
		List<ILoggingEvent> events = await().pollDelay(Duration.ZERO)
			.pollInterval(Duration.ofMillis(5))
			.atMost(Duration.ofSeconds(30))
			.until(() -> from("gatehouse.access").stream()
				.filter((event) -> requestId.equals(event.getMDCPropertyMap().get("requestId")))
				.toList(), (found) -> !found.isEmpty());
		assertThat(events).hasSize(1);
		return events.get(0);
	}

	public static Map<String, Object> accessFields(String requestId) {
		Map<String, Object> fields = new LinkedHashMap<>();
		access(requestId).getKeyValuePairs().forEach((pair) -> fields.put(pair.key, pair.value));
		return fields;
	}

}
