package dev.gatehouse.accesslog;

import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.encoder.Encoder;
import org.jspecify.annotations.Nullable;

/**
 * The JSON line of the events of one shape, with holes for their time and values. It is
 * learnt by having the real encoder write an event whose values are markers, so it
 * follows the format, the service's name and any renamed, added or excluded member. Its
 * text holds one byte in each character, whatever the charset.
 */
final class LineTemplate {

	/** Has every plain character, and so is found only if the encoder escapes none. */
	private static final String MARKER = "marker" + EventShape.PLAIN;

	/** Each format writes this time differently. */
	private static final Instant MARKED_TIME = Instant.ofEpochSecond(1_234_567_891, 120_000_000);

	private static final int TIME = -1;

	/** What comes before each hole, and last what ends the line. */
	private final String[] text;

	/** The number of the value that goes in each hole. */
	private final int[] holes;

	private final TimeFormat timeFormat;

	private final int capacity;

	private LineTemplate(String line) {
		this.timeFormat = Stream.of(TimeFormat.values())
			.filter((format) -> line.contains(format.format(MARKED_TIME)))
			.findFirst()
			.orElse(TimeFormat.ECS);
		Matcher hole = Pattern
			.compile("\"" + Pattern.quote(MARKER) + "(\\d+)\"|" + Pattern.quote(this.timeFormat.format(MARKED_TIME)))
			.matcher(line);
		this.text = hole.pattern().split(line, -1);
		this.holes = hole.results()
			.mapToInt((found) -> (found.group(1) != null) ? Integer.parseInt(found.group(1)) : TIME)
			.toArray();
		this.capacity = Stream.of(this.text).mapToInt(String::length).sum() + 384;
	}

	static LineTemplate learn(Encoder<ILoggingEvent> encoder, EventShape shape) {
		byte[] line = encoder.encode(shape.newEvent(MARKED_TIME, (number) -> MARKER + number));
		return new LineTemplate(new String(line, StandardCharsets.ISO_8859_1));
	}

	/**
	 * Write a line.
	 * @param values the event's values, all {@link EventShape#isPlain(Object) plain}
	 */
	byte[] fill(Instant time, @Nullable Object[] values) {
		StringBuilder line = new StringBuilder(this.capacity);
		for (int i = 0; i < this.holes.length; i++) {
			line.append(this.text[i]);
			if (this.holes[i] == TIME) {
				this.timeFormat.append(line, time);
			}
			else if (values[this.holes[i]] instanceof String string) {
				line.append('"').append(string).append('"');
			}
			else {
				line.append(values[this.holes[i]]);
			}
		}
		return line.append(this.text[this.holes.length]).toString().getBytes(StandardCharsets.ISO_8859_1);
	}

}
