package dev.gatehouse.accesslog;

import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiConsumer;

/**
 * Writes events as lines of JSON, many at a time.
 */
final class JsonLinesOutput implements EventOutput {

	private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSSX", Locale.ROOT)
		.withZone(ZoneOffset.UTC);

	/** Enough for a batch without bodies. */
	private static final int KEPT_CAPACITY = 256 * 1024;

	private final RollingFile file;

	private final StringBuilder lines = new StringBuilder();

	private long epochMillis = -1;

	private String timestamp = "";

	private boolean failed;

	JsonLinesOutput(RollingFile file) {
		this.file = file;
	}

	@Override
	public int batchSize() {
		return 128;
	}

	@Override
	public void write(List<AccessEvent> events) {
		StringBuilder lines = this.lines;
		lines.setLength(0);
		// A write that failed may have left half a line.
		lines.append(this.failed ? "\n" : "");
		BiConsumer<String, Object> members = (name, value) -> appendMember(lines.append(','), name, value);
		for (AccessEvent event : events) {
			lines.append("{\"@timestamp\":\"").append(timestampOf(event)).append('"');
			members.accept("level", event.level().name());
			members.accept("message", event.message());
			event.forEachId(members);
			event.forEachField(members);
			lines.append("}\n");
		}
		String text = lines.toString();
		if (lines.capacity() > KEPT_CAPACITY) {
			lines.setLength(0);
			lines.trimToSize();
		}
		this.failed = true;
		this.file.write(text);
		this.failed = false;
	}

	/**
	 * Formatting is dear, and a busy server ends many requests in each millisecond.
	 */
	private String timestampOf(AccessEvent event) {
		if (event.epochMillis() != this.epochMillis) {
			this.epochMillis = event.epochMillis();
			this.timestamp = TIME.format(Instant.ofEpochMilli(this.epochMillis));
		}
		return this.timestamp;
	}

	/**
	 * The names are Gatehouse's own or those of headers, and need no escaping.
	 */
	private static void appendMember(StringBuilder json, String name, Object value) {
		json.append('"').append(name).append("\":");
		if (value instanceof String text) {
			LogText.appendJson(json, text);
		}
		else if (value instanceof Double fraction) {
			json.append(fraction.doubleValue());
		}
		else if (value instanceof Number whole) {
			json.append(whole.longValue());
		}
		else if (value instanceof Map<?, ?> members) {
			int start = json.length();
			members.forEach((key, member) -> appendMember(json.append((json.length() == start) ? '{' : ','),
					(String) key, member));
			json.append('}');
		}
		else {
			json.append(value);
		}
	}

	@Override
	public void close() {
		this.file.stop();
	}

}
