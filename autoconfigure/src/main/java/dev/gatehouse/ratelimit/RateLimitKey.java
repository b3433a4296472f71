package dev.gatehouse.ratelimit;

import org.jspecify.annotations.Nullable;

import org.springframework.util.Assert;

/**
 * Whose quota a request draws on, as a {@link RateLimitResolver} decides it: <pre>
 * RateLimitKey.of(tenant.id()).withLimit(tenant.plan().requests()).withCost(5)
 * </pre> Instances are immutable.
 */
public final class RateLimitKey {

	private static final RateLimitKey SKIP = new RateLimitKey(null, 0, 0);

	private final @Nullable String value;

	private final long limit;

	private final long cost;

	private RateLimitKey(@Nullable String value, long limit, long cost) {
		this.value = value;
		this.limit = limit;
		this.cost = cost;
	}

	/**
	 * Count a request against a key, with the policy's limit and a cost of 1.
	 * @param value any text, which is stored only as a hash; {@code null} or empty for
	 * the client's address
	 * @return the key
	 */
	public static RateLimitKey of(@Nullable String value) {
		return new RateLimitKey(value, 0, 1);
	}

	/**
	 * Leave a request out of the policy.
	 * @return the key that counts nothing
	 */
	public static RateLimitKey skip() {
		return SKIP;
	}

	/**
	 * Use another limit than the policy's. What the key has already used still counts.
	 * @param limit the units allowed in one window, at least 1
	 * @return a key with that limit
	 */
	public RateLimitKey withLimit(long limit) {
		Assert.isTrue(limit > 0, "'limit' must be at least 1");
		return isSkip() ? this : new RateLimitKey(this.value, Math.min(limit, Policy.MAX_LIMIT), this.cost);
	}

	/**
	 * Charge more or less than one unit.
	 * @param cost the units that the request uses; 0 is always admitted, and more than
	 * the limit never is
	 * @return a key with that cost
	 */
	public RateLimitKey withCost(long cost) {
		Assert.isTrue(cost >= 0, "'cost' must not be negative");
		return isSkip() ? this : new RateLimitKey(this.value, this.limit, Math.min(cost, Policy.MAX_LIMIT + 1));
	}

	boolean isSkip() {
		return this == SKIP;
	}

	@Nullable String value() {
		return this.value;
	}

	long limitOr(long fallback) {
		return (this.limit > 0) ? this.limit : fallback;
	}

	long cost() {
		return this.cost;
	}

}
