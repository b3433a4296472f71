package dev.gatehouse.accesslog;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TimeZone;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.LoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.MarkerFactory;
import org.slf4j.event.KeyValuePair;

import org.springframework.boot.logging.logback.StructuredLogEncoder;

import static org.assertj.core.api.Assertions.assertThat;

class TemplateEncoderTests {

	private static final String[] AWKWARD = { "a\"b", "back\\slash", "é", "😀", "\n", "", " ", "\u007f",
			"\",\"level\":\"ERROR" };

	private static final int[] NANOS = { 0, 100_000_000, 120_000_000, 123_000_000, 123_400_000, 1_000, 1, 999_999_999 };

	private final Random random = new Random(20);

	private final Counting boot = new Counting();

	static Stream<Arguments> setUps() {
		String json = "logging.structured.json.";
		List<List<String>> settings = List.of(List.of(),
				List.of("spring.application.name=bücher \"shop\"", "spring.application.pid=7",
						"spring.application.version=1.2"),
				List.of(json + "rename.status=code", json + "add.team=payments",
						json + "exclude=path,message,short_message"),
				List.of(json + "context.prefix=http"), List.of(json + "context.include=false"),
				List.of(json + "exclude=@timestamp,timestamp"));
		return Stream.of("ecs", "logstash", "gelf")
			.flatMap((format) -> settings.stream().map((properties) -> Arguments.of(format, properties)));
	}

	@ParameterizedTest
	@MethodSource("setUps")
	void givesBootsBytesAndSeldomAsksForThem(String format, List<String> properties) {
		TemplateEncoder encoder = encoder(format, properties.toArray(String[]::new));
		assertSameBytes(encoder, 400, false);
		// For each of 16 shapes: one real line and one with markers.
		assertThat(this.boot.calls).isEqualTo(400 + 2 * 16);
		assertSameBytes(encoder, 400, true);
	}

	@ParameterizedTest
	@ValueSource(strings = { "UTC", "Asia/Kolkata", "America/St_Johns" })
	void followsTheLocalZone(String zone) {
		TimeZone before = TimeZone.getDefault();
		TimeZone.setDefault(TimeZone.getTimeZone(zone));
		try {
			assertSameBytes(encoder("logstash"), 400, false);
			assertThat(this.boot.calls).isEqualTo(400 + 2 * 16);
		}
		finally {
			TimeZone.setDefault(before);
		}
	}

	@ParameterizedTest
	@ValueSource(strings = { "ISO-8859-1", "UTF-16LE" })
	void followsTheCharset(String charset) {
		this.boot.setCharset(Charset.forName(charset));
		assertSameBytes(encoder("ecs", "spring.application.name=bücher"), 200, false);
	}

	@Test
	void leavesOtherEventsToBoot() {
		TemplateEncoder encoder = encoder("logstash");
		assertSameBytes(encoder, 200, false);
		List<Consumer<LoggingEvent>> changes = List.of((event) -> event.setLoggerName("other"),
				(event) -> event.addMarker(MarkerFactory.getMarker("audit")),
				(event) -> event.setThrowableProxy(new ThrowableProxy(new IOException())),
				(event) -> event.getKeyValuePairs().replaceAll((pair) -> new KeyValuePair(pair.key, Map.of("a", 1))));
		for (Consumer<LoggingEvent> change : changes) {
			LoggingEvent event = event(false);
			change.accept(event);
			assertThat(encoder.encode(event)).isEqualTo(this.boot.encode(event));
		}
	}

	@Test
	void remembersABoundedNumberOfShapes() {
		TemplateEncoder encoder = encoder("ecs");
		for (int round = 0; round < 2; round++) {
			this.boot.calls = 0;
			for (int i = 0; i < 100; i++) {
				encoder.encode(BootEncoders.event(Instant.now(), Level.INFO, "text", Map.of(), Map.of("key" + i, 1)));
			}
		}
		assertThat(this.boot.calls).isEqualTo(100 - TemplateEncoder.MAX_SHAPES);
	}

	private TemplateEncoder encoder(String format, String... properties) {
		return new TemplateEncoder(BootEncoders.start(this.boot, format, BootEncoders.context(properties)));
	}

	private void assertSameBytes(TemplateEncoder encoder, int events, boolean awkward) {
		for (int i = 0; i < events; i++) {
			LoggingEvent event = event(awkward);
			assertThat(new String(encoder.encode(event), StandardCharsets.ISO_8859_1))
				.isEqualTo(new String(this.boot.encode(event), StandardCharsets.ISO_8859_1));
		}
	}

	private LoggingEvent event(boolean awkward) {
		Map<String, String> mdc = new HashMap<>(Map.of("requestId", text(awkward)));
		if (this.random.nextBoolean()) {
			mdc.putAll(Map.of("traceId", text(false), "spanId", text(false)));
		}
		Map<String, Object> pairs = new LinkedHashMap<>();
		pairs.put("path", text(awkward));
		pairs.put(this.random.nextBoolean() ? "query" : "route", text(awkward));
		pairs.put("status", 100 + this.random.nextInt(500));
		pairs.put("durationMs", this.random.nextInt(1000) * Math.pow(10, this.random.nextInt(12) - 4));
		if (this.random.nextBoolean()) {
			pairs.put("bytes", this.random.nextLong());
		}
		pairs.put("aborted", this.random.nextBoolean());
		Instant time = Instant.ofEpochSecond(1_700_000_040 + 30L * this.random.nextInt(1_000_000),
				NANOS[this.random.nextInt(NANOS.length)]);
		return BootEncoders.event(time, this.random.nextBoolean() ? Level.INFO : Level.WARN, text(awkward), mdc, pairs);
	}

	private String text(boolean awkward) {
		if (awkward && this.random.nextInt(4) == 0) {
			return AWKWARD[this.random.nextInt(AWKWARD.length)];
		}
		return this.random.ints(this.random.nextInt(12), 0, EventShape.PLAIN.length())
			.mapToObj((index) -> EventShape.PLAIN.substring(index, index + 1))
			.collect(Collectors.joining("", "/", ""));
	}

	private static final class Counting extends StructuredLogEncoder {

		private int calls;

		@Override
		public byte[] encode(ILoggingEvent event) {
			this.calls++;
			return super.encode(event);
		}

	}

}
