package dev.gatehouse.accesslog;

import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Locale;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.ansi.AnsiColor;
import org.springframework.boot.ansi.AnsiOutput;
import org.springframework.util.StringUtils;

import dev.gatehouse.internal.exchange.Outcome;

/**
 * The forms of an access event's message.
 */
enum MessageFormat {

	/**
	 * Method, URL, status, duration and error code; the rest is in the event's fields.
	 */
	STRUCTURED,

	/** Apache's combined log format. */
	COMBINED,

	/** Apache's common log format. */
	COMMON,

	/** A short line whose status is coloured on a terminal. */
	DEV;

	private static final DateTimeFormatter APACHE_TIME = DateTimeFormatter.ofPattern("dd/MMM/yyyy:HH:mm:ss Z",
			Locale.US);

	String format(AccessEvent event) {
		return switch (this) {
			case STRUCTURED -> structured(event, event.outcome());
			case COMBINED ->
				common(event, event.outcome()) + " " + quote(event.referer()) + " " + quote(event.userAgent());
			case COMMON -> common(event, event.outcome());
			case DEV -> dev(event, event.outcome()) + requested(event);
		};
	}

	private static String structured(AccessEvent event, Outcome outcome) {
		return event.method() + " " + event.url() + " " + outcome.status() + " " + millis(outcome) + "ms"
				+ ((event.errorCode() != null) ? " " + event.errorCode() : "") + (outcome.aborted() ? " aborted" : "")
				+ requested(event);
	}

	private static String common(AccessEvent event, Outcome outcome) {
		String user = StringUtils.hasLength(event.userName())
				? event.userName().replace(" ", "%20").replace("\"", "%22") : "-";
		Instant start = Instant.ofEpochMilli(event.epochMillis()).minusNanos(outcome.nanos());
		return event.clientAddress() + " - " + user + " [" + APACHE_TIME.format(start.atZone(ZoneId.systemDefault()))
				+ "] " + quote(event.method() + " " + event.url() + " " + event.protocol()) + " " + outcome.status()
				+ " " + ((outcome.bytes() > 0) ? outcome.bytes() : "-");
	}

	private static String dev(AccessEvent event, Outcome outcome) {
		AnsiColor color = (outcome.status() >= 500) ? AnsiColor.RED : (outcome.status() >= 400) ? AnsiColor.YELLOW
				: (outcome.status() >= 300) ? AnsiColor.CYAN : AnsiColor.GREEN;
		return event.method() + " " + event.url() + " " + AnsiOutput.toString(color, outcome.status()) + " "
				+ millis(outcome) + " ms - " + ((outcome.bytes() >= 0) ? outcome.bytes() : "-")
				+ (outcome.aborted() ? " aborted" : "");
	}

	/**
	 * A plain console shows no fields, and these were asked for.
	 */
	private static String requested(AccessEvent event) {
		String headers = event.headers().isEmpty() ? "" : " headers=" + event.headers();
		return (event.body() != null) ? headers + " body=" + event.body() : headers;
	}

	private static String millis(Outcome outcome) {
		long tenths = outcome.nanos() / 100_000;
		return tenths / 10 + "." + tenths % 10;
	}

	/**
	 * Quote text that is already escaped, as a field of Apache's formats.
	 */
	private static String quote(@Nullable String text) {
		return (text != null) ? '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"' : "\"-\"";
	}

}
