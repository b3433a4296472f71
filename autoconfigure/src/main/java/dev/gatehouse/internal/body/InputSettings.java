package dev.gatehouse.internal.body;

import java.util.Map;

import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpStatus;

import dev.gatehouse.Stage;
import dev.gatehouse.internal.advice.Finding;
import dev.gatehouse.internal.advice.SettingsAdvisor;
import dev.gatehouse.internal.body.InputLimit.Excess;
import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.settings.Settings;

/**
 * The body or upload settings of one route. It makes their limits, and tells the
 * developer which to change.
 *
 * @param stage the stage that refuses
 * @param source where its properties come from
 * @param advice what tells the developer
 */
public record InputSettings(Stage stage, Settings source, SettingsAdvisor advice) {

	/**
	 * A limit on bytes.
	 * @param inherited what the application has set through Boot, which replaces the
	 * default
	 * @param subject what is measured, as the start of a sentence
	 */
	public InputLimit size(String key, long bytes, @Nullable Long inherited, String code, String subject) {
		return limit(key, bytes, inherited,
				new Excess(true, HttpStatus.CONTENT_TOO_LARGE, code, subject + " is larger than the limit of %s."));
	}

	/**
	 * A limit on a number of things.
	 * @param detail the refusal's text, with {@code %s} for the limit
	 */
	public InputLimit count(String key, int count, @Nullable Long inherited, HttpStatus status, String code,
			String detail) {
		return limit(key, count, inherited, new Excess(false, status, code, detail));
	}

	private InputLimit limit(String key, long own, @Nullable Long inherited, Excess excess) {
		if (own < 0) {
			throw this.source.invalid(key, "A limit cannot be negative.",
					"Set the most that you mean to accept; there is no value for unlimited.");
		}
		boolean set = this.source.isSet(key);
		return new InputLimit((set || inherited == null) ? own : inherited, !set && inherited == null, this, key,
				excess);
	}

	void warnOnce(String message, String key, Object value) {
		String topic = this.stage.getId() + "." + key;
		// Finding the property's name takes a search of the environment.
		if (!this.advice.hasWarned(topic)) {
			this.advice.warnOnce(topic, message, Map.of(this.source.nameOf(key), value));
		}
	}

	/**
	 * In report-only mode, advise a value that takes a check away. Any client can cause
	 * that, so it is marked as to be reviewed.
	 */
	public void recordForReview(Exchange exchange, String reason, String key, Object value) {
		this.advice.record(exchange, Finding.of(reason, this.source, key, value).perHandler().reported());
	}

}
