package dev.gatehouse.accesslog;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;

import org.springframework.util.unit.DataSize;

import dev.gatehouse.internal.exchange.StageHeader;
import dev.gatehouse.internal.settings.Settings;

/**
 * What to log for one route.
 *
 * @param format the form of the message
 * @param slowNanos the duration from which a request is slow
 * @param sampleRate the share of successful requests to log
 * @param redaction what to hide
 * @param headers the request headers to log, in lower case
 * @param bodySize how much of the body to log; zero for none
 */
record AccessLogRules(MessageFormat format, long slowNanos, double sampleRate, Redaction redaction,
		List<String> headers, int bodySize) {

	static AccessLogRules compile(AccessLogProperties properties, Settings settings, String apiKeyHeader) {
		if (!(properties.sampleRate() >= 0 && properties.sampleRate() <= 1)) {
			throw settings.invalid("sample-rate", "This is not a share.", "Use a number from 0 to 1, such as 0.1.");
		}
		if (properties.slowThreshold().isNegative() || properties.slowThreshold().toDays() > 365) {
			throw settings.invalid("slow-threshold", "No request takes this long.",
					"Use a time such as 1s, or 0 for never.");
		}
		if (properties.batchDelay().isNegative() || properties.batchDelay().compareTo(Duration.ofSeconds(1)) > 0) {
			throw settings.invalid("batch-delay",
					"Events are this much late, and lost if the process is killed meanwhile.",
					"Use a time from 0 to 1s.");
		}
		long bodySize = properties.body().maxSize().toBytes();
		if (bodySize < 1 || bodySize > DataSize.ofMegabytes(1).toBytes()) {
			throw settings.invalid("body.max-size", "Each request in flight holds this much for the log.",
					"Use a size from 1B to 1MB.");
		}
		for (String header : properties.headers()) {
			if (!StageHeader.isToken(header)) {
				throw settings.invalid("headers", header, "This is not the name of a header.",
						"Use a name such as Accept.");
			}
		}
		List<String> names = new ArrayList<>(properties.redact());
		for (String name : names) {
			if (SensitiveNames.fold(name).isEmpty()) {
				throw settings.invalid("redact", name, "A name has at least one letter or digit.",
						"Use a name such as iban.");
			}
		}
		if (!SensitiveNames.fold(apiKeyHeader).isEmpty()) {
			names.add(apiKeyHeader);
		}
		return new AccessLogRules(properties.format(),
				properties.slowThreshold().isZero() ? Long.MAX_VALUE : properties.slowThreshold().toNanos(),
				properties.sampleRate(), new Redaction(names),
				properties.headers().stream().map((name) -> name.toLowerCase(Locale.ROOT)).distinct().toList(),
				properties.body().enabled() ? (int) bodySize : 0);
	}

	Map<String, Object> describe() {
		return Map.of("format", this.format.name().toLowerCase(Locale.ROOT), "sampleRate", this.sampleRate, "body",
				this.bodySize > 0);
	}

}
