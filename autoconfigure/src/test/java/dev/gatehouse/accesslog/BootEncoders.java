package dev.gatehouse.accesslog;

import java.time.Instant;
import java.util.Map;
import java.util.stream.Stream;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.LoggingEvent;
import ch.qos.logback.classic.util.LogbackMDCAdapter;
import org.slf4j.event.KeyValuePair;

import org.springframework.boot.logging.logback.StructuredLogEncoder;
import org.springframework.core.env.Environment;
import org.springframework.mock.env.MockEnvironment;

/**
 * Spring Boot's encoders, in a Logback context of their own.
 */
final class BootEncoders {

	private BootEncoders() {
	}

	static LoggerContext context(String... properties) {
		MockEnvironment environment = new MockEnvironment();
		Stream.of(properties)
			.map((property) -> property.split("=", 2))
			.forEach((pair) -> environment.setProperty(pair[0], pair[1]));
		LoggerContext context = new LoggerContext();
		context.setMDCAdapter(new LogbackMDCAdapter());
		context.putObject(Environment.class.getName(), environment);
		return context;
	}

	static <E extends StructuredLogEncoder> E start(E encoder, String format, LoggerContext context) {
		encoder.setContext(context);
		encoder.setFormat(format);
		encoder.start();
		return encoder;
	}

	static LoggingEvent event(Instant time, Level level, String message, Map<String, String> mdc,
			Map<String, Object> pairs) {
		LoggingEvent event = new LoggingEvent();
		event.setLoggerName("gatehouse.access");
		event.setInstant(time);
		event.setLevel(level);
		event.setMessage(message);
		event.setThreadName("worker-1");
		event.setMDCPropertyMap(mdc);
		pairs.forEach((key, value) -> event.addKeyValuePair(new KeyValuePair(key, value)));
		return event;
	}

}
