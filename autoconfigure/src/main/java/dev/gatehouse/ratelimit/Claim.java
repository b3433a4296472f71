package dev.gatehouse.ratelimit;

import java.util.List;
import java.util.Objects;

import org.jspecify.annotations.Nullable;

import dev.gatehouse.ratelimit.RateLimitProperties.Count;
import dev.gatehouse.ratelimit.RateLimitStore.Balance;
import dev.gatehouse.ratelimit.RateLimitStore.Charge;

/**
 * One request's charge under one policy, and what became of it.
 */
final class Claim {

	private final Policy policy;

	private final Charge charge;

	private @Nullable Balance balance;

	/** The store that has taken the charge, while it may still be given back. */
	private @Nullable RateLimitStore holder;

	private boolean givenBack;

	Claim(Policy policy, Charge charge) {
		this.policy = policy;
		this.charge = charge;
	}

	/**
	 * Of the claims that the client is told about, the one that will hold it up longest.
	 */
	static @Nullable Claim tightest(List<Claim> claims) {
		Claim tightest = null;
		for (Claim claim : claims) {
			if (claim.isShown() && (tightest == null || claim.isTighterThan(tightest))) {
				tightest = claim;
			}
		}
		return tightest;
	}

	private boolean isTighterThan(Claim other) {
		if (isViolated() != other.isViolated()) {
			return isViolated();
		}
		return (isViolated() || remaining() == other.remaining()) ? resetMillis() > other.resetMillis()
				: remaining() < other.remaining();
	}

	Policy policy() {
		return this.policy;
	}

	Charge charge() {
		return this.charge;
	}

	void answer(Balance balance, @Nullable RateLimitStore holder) {
		this.balance = balance;
		this.holder = holder;
	}

	boolean isShown() {
		return this.balance != null && this.charge.enforced();
	}

	boolean isViolated() {
		return this.balance != null && this.charge.enforced() && !this.balance.allowed();
	}

	long remaining() {
		long remaining = Objects.requireNonNull(this.balance).remaining();
		return this.givenBack ? Math.min(this.charge.limit(), remaining + this.charge.cost()) : remaining;
	}

	long resetMillis() {
		return Objects.requireNonNull(this.balance).resetMillis();
	}

	long resetSeconds() {
		return Math.max(isViolated() ? 1 : 0, QuotaHeaders.seconds(resetMillis()));
	}

	/**
	 * Whether the charge stands only for some responses.
	 */
	boolean isReservation() {
		return this.policy.rule().count() != Count.ALL;
	}

	boolean counts(int status) {
		return !isReservation() || (this.policy.rule().count() == Count.FAILURES) == (status >= 400);
	}

	long windowId() {
		return Objects.requireNonNull(this.balance).windowId();
	}

	/**
	 * Settle whether the charge stands. Only the first call has an effect.
	 * @return the store that is owed the charge back, if any
	 */
	synchronized @Nullable RateLimitStore close(boolean stands) {
		RateLimitStore owed = stands ? null : this.holder;
		this.holder = null;
		this.givenBack |= owed != null;
		return owed;
	}

}
