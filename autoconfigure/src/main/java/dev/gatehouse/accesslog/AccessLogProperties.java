package dev.gatehouse.accesslog;

import java.time.Duration;
import java.util.List;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.DeprecatedConfigurationProperty;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

import dev.gatehouse.internal.settings.Global;
import dev.gatehouse.internal.settings.Section;

/**
 * Settings of the access-log stage.
 *
 * @param enabled Whether to log requests.
 * @param format Form of the event's message: structured, combined, common or dev. Its
 * fields are the same in all.
 * @param slowThreshold Duration from which a request is logged at WARN. Zero for never.
 * @param sampleRate Share of successful requests to log, from 0 to 1. Errors, aborted and
 * slow requests are always logged.
 * @param file File to write the events to as lines of JSON, in place of the logger
 * gatehouse.access. It rolls by size.
 * @param batchDelay How long a busy server collects events before it writes them. With
 * zero, each request waits until its own is written.
 * @param fastJson Deprecated, and has no effect. For speed, set a file.
 * @param redact Names of parameters, headers and JSON members to redact, besides the
 * built-in ones.
 * @param headers Request headers to log.
 * @param body Logging of request bodies.
 */
@ConfigurationProperties("gatehouse.access-log")
record AccessLogProperties(@DefaultValue("true") boolean enabled, @DefaultValue("structured") MessageFormat format,
		@DefaultValue("1s") Duration slowThreshold, @DefaultValue("1.0") double sampleRate,
		@Global @Nullable String file, @Global @DefaultValue("10ms") Duration batchDelay,
		@Global @DefaultValue("true") boolean fastJson, @DefaultValue List<String> redact,
		@DefaultValue List<String> headers, @DefaultValue Body body) implements Section {

	@Override
	@DeprecatedConfigurationProperty(since = "0.2.0",
			reason = "The application's encoders are left alone. For speed, set gatehouse.access-log.file.")
	public boolean fastJson() {
		return this.fastJson;
	}

	/**
	 * Logging of request bodies.
	 *
	 * @param enabled Whether to log JSON and form bodies, redacted.
	 * @param maxSize How much of a body to log.
	 */
	record Body(@DefaultValue("false") boolean enabled, @DefaultValue("1KB") DataSize maxSize) {

	}

}
