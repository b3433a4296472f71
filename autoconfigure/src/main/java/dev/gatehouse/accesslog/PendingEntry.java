package dev.gatehouse.accesslog;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;

import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;
import org.slf4j.event.Level;
import org.slf4j.spi.LoggingEventBuilder;

import org.springframework.http.HttpHeaders;

import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.exchange.Outcome;
import dev.gatehouse.internal.exchange.RequestTarget;

/**
 * Holds what the request said until its outcome is known, and then logs both.
 */
final class PendingEntry implements Consumer<Outcome> {

	static final String LOGGER = "gatehouse.access";

	static final Logger logger = LoggerFactory.getLogger(LOGGER);

	private final Exchange exchange;

	private final AccessLogRules rules;

	private final Batches batches;

	private final boolean probe;

	private final @Nullable CapturedBody body;

	private final @Nullable String query;

	private final @Nullable String protocol;

	private final @Nullable String clientAddress;

	private final @Nullable String userAgent;

	private final @Nullable String referer;

	private final Map<String, String> headers;

	PendingEntry(HttpServletRequest request, Exchange exchange, AccessLogRules rules, Batches batches, boolean probe,
			@Nullable CapturedBody body) {
		this.exchange = exchange;
		this.rules = rules;
		this.batches = batches;
		this.probe = probe;
		this.body = body;
		this.query = request.getQueryString();
		this.protocol = (rules.format() != MessageFormat.STRUCTURED) ? request.getProtocol() : null;
		this.clientAddress = request.getRemoteAddr();
		this.userAgent = request.getHeader(HttpHeaders.USER_AGENT);
		this.referer = (rules.format() == MessageFormat.COMBINED) ? request.getHeader(HttpHeaders.REFERER) : null;
		this.headers = rules.headers().isEmpty() ? Map.of() : new LinkedHashMap<>();
		for (String name : rules.headers()) {
			if (request.getHeader(name) != null) {
				this.headers.put(name, String.join(", ", Collections.list(request.getHeaders(name))));
			}
		}
	}

	@Override
	public void accept(Outcome outcome) {
		boolean slow = outcome.nanos() >= this.rules.slowNanos();
		boolean failed = outcome.status() >= 400 || outcome.aborted();
		if (!failed && (this.probe || (!slow && ThreadLocalRandom.current().nextDouble() >= this.rules.sampleRate()))) {
			return;
		}
		Level level = slow ? Level.WARN : Level.INFO;
		if (!logger.isEnabledForLevel(level)) {
			return;
		}
		// A test on MockMvc expects its line at once, and a batch of bodies could be
		// huge.
		if (this.body != null || !this.exchange.isCompletedByServer()) {
			log(level, outcome);
		}
		else {
			this.batches.write(() -> log(level, outcome), this.exchange.getStartNanos() + outcome.nanos());
		}
	}

	private void log(Level level, Outcome outcome) {
		// What the thread's MDC holds by now is not this request's, and a key that is
		// also one of our fields would make Boot's structured formats throw.
		Map<String, String> previous = MDC.getCopyOfContextMap();
		MDC.clear();
		try {
			putInMdc("requestId", this.exchange.getRequestId());
			putInMdc("traceId", this.exchange.getTraceId());
			putInMdc("spanId", this.exchange.getSpanId());
			log(logger.atLevel(level), outcome);
		}
		finally {
			MDC.clear();
			if (previous != null && !previous.isEmpty()) {
				MDC.setContextMap(previous);
			}
		}
	}

	private void log(LoggingEventBuilder log, Outcome outcome) {
		AccessEvent event = describe(outcome);
		log.addKeyValue("method", event.method()).addKeyValue("path", event.path());
		add(log, "query", event.query());
		add(log, "route", this.exchange.getHandlerPattern());
		log.addKeyValue("status", outcome.status()).addKeyValue("durationMs", outcome.nanos() / 1000 / 1000.0);
		add(log, "bytes", (outcome.bytes() >= 0) ? outcome.bytes() : null);
		log.addKeyValue("clientAddress", event.clientAddress());
		add(log, "userAgent", event.userAgent());
		add(log, "userName", event.userName());
		add(log, "errorCode", event.errorCode());
		log.addKeyValue("aborted", outcome.aborted());
		Redaction redaction = this.rules.redaction();
		Map<String, String> headers = new LinkedHashMap<>();
		this.headers.forEach((name, value) -> headers.put(name, LogText.escape(redaction.value(name, value))));
		String body = (this.body != null) ? escape(this.body.redacted(redaction)) : null;
		add(log, "requestHeaders", headers.isEmpty() ? null : headers);
		add(log, "requestBody", body);
		String message = this.rules.format().format(event);
		if (this.rules.format() == MessageFormat.STRUCTURED || this.rules.format() == MessageFormat.DEV) {
			// A plain console shows no fields, and these were asked for.
			message = headers.isEmpty() ? message : message + " headers=" + headers;
			message = (body == null) ? message : message + " body=" + body;
		}
		log.log(message);
	}

	private AccessEvent describe(Outcome outcome) {
		Redaction redaction = this.rules.redaction();
		RequestTarget target = this.exchange.getTarget();
		return new AccessEvent(LogText.escape(target.getMethod()), LogText.escape(redaction.url(target.getUri())),
				(this.query != null) ? LogText.escape(redaction.pairs(this.query)) : null,
				LogText.escape(Objects.requireNonNullElse(this.protocol, "-")),
				LogText.escape(Objects.requireNonNullElse(this.clientAddress, "-")), escape(this.userAgent),
				(this.referer != null) ? LogText.escape(redaction.url(this.referer)) : null,
				escape(this.exchange.getUser()), escape(this.exchange.getErrorCode()), this.exchange.getStartNanos(),
				outcome);
	}

	private static @Nullable String escape(@Nullable String text) {
		return (text != null) ? LogText.escape(text) : null;
	}

	private static void add(LoggingEventBuilder log, String key, @Nullable Object value) {
		if (value != null) {
			log.addKeyValue(key, value);
		}
	}

	private static void putInMdc(String key, @Nullable String value) {
		if (value != null) {
			MDC.put(key, value);
		}
	}

}
