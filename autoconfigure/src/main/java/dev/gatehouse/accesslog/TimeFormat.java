package dev.gatehouse.accesslog;

import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;

import org.jspecify.annotations.Nullable;

/**
 * The ways in which Spring Boot's JSON formats write an event's time. All but the
 * fraction is worked out once a second.
 */
enum TimeFormat {

	/** In UTC, with a fraction of 0, 3, 6 or 9 digits. */
	ECS {

		@Override
		Second second(Instant whole) {
			String text = whole.toString();
			return new Second(whole.getEpochSecond(), '"' + text.substring(0, text.length() - 1), "Z\"");
		}

		@Override
		int digits(int nanos) {
			return (LOGSTASH.digits(nanos) + 2) / 3 * 3;
		}

	},

	/** In the local zone, with no trailing zero. */
	LOGSTASH {

		@Override
		Second second(Instant whole) {
			OffsetDateTime local = OffsetDateTime.ofInstant(whole, ZoneId.systemDefault());
			return new Second(whole.getEpochSecond(), '"' + DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(local),
					local.getOffset().getId() + '"');
		}

		@Override
		int digits(int nanos) {
			int digits = 9;
			for (int rest = nanos; digits > 0 && rest % 10 == 0; rest /= 10) {
				digits--;
			}
			return digits;
		}

	},

	/** Seconds since the epoch, to the millisecond. */
	GELF {

		@Override
		Second second(Instant whole) {
			return new Second(whole.getEpochSecond(), Long.toString(whole.getEpochSecond()), "");
		}

		@Override
		int digits(int nanos) {
			return 3;
		}

	};

	private volatile @Nullable Second latest;

	abstract Second second(Instant whole);

	abstract int digits(int nanos);

	String format(Instant time) {
		return append(new StringBuilder(), second(time.truncatedTo(ChronoUnit.SECONDS)), time).toString();
	}

	void append(StringBuilder line, Instant time) {
		Second second = this.latest;
		if (second == null || second.epochSecond() != time.getEpochSecond()) {
			second = second(time.truncatedTo(ChronoUnit.SECONDS));
			this.latest = second;
		}
		append(line, second, time);
	}

	private StringBuilder append(StringBuilder line, Second second, Instant time) {
		line.append(second.before());
		int digits = digits(time.getNano());
		if (digits > 0) {
			// The leading 1 keeps the fraction's zeros, and then becomes its point.
			int point = line.length();
			line.append(1_000_000_000 + time.getNano()).setCharAt(point, '.');
			line.setLength(point + 1 + digits);
		}
		return line.append(second.after());
	}

	record Second(long epochSecond, String before, String after) {

	}

}
