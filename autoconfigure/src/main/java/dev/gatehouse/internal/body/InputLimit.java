package dev.gatehouse.internal.body;

import jakarta.servlet.ServletRequest;
import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpStatus;
import org.springframework.util.unit.DataSize;

import dev.gatehouse.ProblemException;
import dev.gatehouse.internal.advice.Finding;
import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.problem.StageRefusal;

/**
 * A bound on a size or a count in a request, and the refusal of what exceeds it.
 *
 * @param max the most that is allowed
 * @param isDefault whether nobody chose it
 * @param settings those of its stage and route
 * @param key its property, or {@code null} where an annotation stands in for that
 * @param excess what the client is told
 */
public record InputLimit(long max, boolean isDefault, InputSettings settings, @Nullable String key, Excess excess) {

	/** No array can be much larger. */
	public static final long MAX_IN_MEMORY = 1L << 30;

	private static final String HANDLER_ATTRIBUTE = InputLimit.class.getName() + ".handler";

	/**
	 * Record the size that the annotation on the request's handler allows.
	 */
	public static void setByHandler(ServletRequest request, @Nullable Long bytes) {
		request.setAttribute(HANDLER_ATTRIBUTE, bytes);
	}

	/**
	 * This limit, or that of the handler's annotation in its place.
	 */
	public InputLimit forHandler(ServletRequest request) {
		return (request.getAttribute(HANDLER_ATTRIBUTE) instanceof Long bytes)
				? new InputLimit(bytes, false, this.settings, null, this.excess) : this;
	}

	public InputLimit withMax(long max) {
		return (max != this.max) ? new InputLimit(max, false, this.settings, this.key, this.excess) : this;
	}

	/**
	 * This limit with another default, unless it has been chosen.
	 */
	public InputLimit withDefault(long max) {
		return this.isDefault ? new InputLimit(max, true, this.settings, this.key, this.excess) : this;
	}

	public void check(long seen) {
		if (seen > this.max) {
			throw refusal(seen);
		}
	}

	/**
	 * Refuse, and say once what to set if the limit is a default.
	 * @param seen how much there is, at the least
	 */
	public ProblemException refusal(long seen) {
		if (this.isDefault && this.key != null) {
			this.settings.warnOnce("A request was refused under a default limit: " + detail() + " To allow more:",
					this.key, valueOf(Math.max(seen, 2 * this.max)));
		}
		return new StageRefusal(this.settings.stage(), this.excess.status(), this.excess.code(), detail()).with("limit",
				this.max);
	}

	/**
	 * In report-only mode, record an excess in place of refusing it.
	 */
	public void record(Exchange exchange, long seen) {
		if (seen > this.max) {
			this.settings.advice()
				.record(exchange, (this.key == null) ? Finding.note(detail() + " Raise its @BodyLimit.")
						: Finding.of(detail(), this.settings.source(), this.key, valueOf(seen)).perHandler());
		}
	}

	private String detail() {
		return this.excess.detail().formatted(this);
	}

	private Object valueOf(long amount) {
		return this.excess.isSize() ? DataSize.ofBytes(amount) : amount;
	}

	@Override
	public String toString() {
		if (!this.excess.isSize()) {
			return Long.toString(this.max);
		}
		long amount = this.max;
		int unit = 0;
		while (amount > 0 && amount % 1024 == 0 && unit < 4) {
			amount /= 1024;
			unit++;
		}
		return amount + ((unit == 0) ? " bytes" : "KMGT".charAt(unit - 1) + "B");
	}

	/**
	 * The problem that an excess makes.
	 *
	 * @param isSize whether it is one of bytes
	 * @param status its status
	 * @param code its code
	 * @param detail its text, with {@code %s} for the limit
	 */
	public record Excess(boolean isSize, HttpStatus status, String code, String detail) {
	}

}
