package dev.gatehouse.ratelimit;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Supplier;

import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

import org.springframework.util.Assert;

import dev.gatehouse.internal.redis.RedisUnavailableException;
import dev.gatehouse.ratelimit.Decisions.Verdict;
import dev.gatehouse.ratelimit.RateLimitProperties.OnStoreFailure;
import dev.gatehouse.ratelimit.RateLimitStore.Balance;
import dev.gatehouse.ratelimit.RateLimitStore.Charge;

/**
 * Puts claims to the store, and decides them by {@code on-store-failure} when it fails.
 */
final class Ledger {

	private static final Logger logger = LoggerFactory.getLogger(Ledger.class);

	private final Supplier<RateLimitStore> store;

	private final MemoryStore memory;

	private final AtomicBoolean failing = new AtomicBoolean();

	/**
	 * Create a ledger.
	 * @param store the store, which may be the one in memory
	 * @param memory the store to fall back on
	 */
	Ledger(Supplier<RateLimitStore> store, MemoryStore memory) {
		this.store = store;
		this.memory = memory;
	}

	RateLimitStore store() {
		return this.store.get();
	}

	long keysInMemory() {
		return this.memory.size();
	}

	Result decide(List<Claim> claims, PolicySet set, Admission admission) {
		if (!admission.hasStoreFailed()) {
			try {
				RateLimitStore store = store();
				Result result = take(store, claims, admission);
				if (store != this.memory) {
					this.memory.passedOver();
				}
				if (this.failing.get() && this.failing.compareAndSet(true, false)) {
					logger.info("The rate-limit store works again");
				}
				return result;
			}
			catch (RuntimeException ex) {
				admission.markStoreFailed();
				report(ex);
			}
		}
		return decideWithoutStore(claims, set, admission);
	}

	private Result decideWithoutStore(List<Claim> claims, PolicySet set, Admission admission) {
		List<Claim> local = new ArrayList<>();
		boolean denied = false;
		for (Claim claim : claims) {
			OnStoreFailure mode = set.onStoreFailure(claim.policy());
			if (mode == OnStoreFailure.LOCAL) {
				local.add(claim);
			}
			else {
				boolean denies = mode == OnStoreFailure.DENY && claim.charge().enforced();
				claim.policy().decisions().record(denies ? Verdict.UNAVAILABLE : Verdict.UNCHECKED);
				denied |= denies;
			}
		}
		return denied ? Result.UNAVAILABLE : take(this.memory, local, admission);
	}

	private static Result take(RateLimitStore store, List<Claim> claims, Admission admission) {
		List<Charge> charges = new ArrayList<>(claims.size());
		for (Claim claim : claims) {
			charges.add(claim.charge());
		}
		List<Balance> balances = (store instanceof RedisStore redis) ? take(redis, charges, admission)
				: store.take(charges);
		Assert.state(balances.size() == charges.size(), "A RateLimitStore must return a balance for each charge");
		boolean admitted = admits(charges, balances);
		for (int i = 0; i < claims.size(); i++) {
			Claim claim = claims.get(i);
			Balance balance = balances.get(i);
			claim.answer(balance, (admitted && balance.allowed() && claim.charge().cost() > 0) ? store : null);
			claim.policy()
				.decisions()
				.record(balance.allowed() ? Verdict.ALLOWED
						: claim.charge().enforced() ? Verdict.REFUSED : Verdict.REPORTED);
		}
		return admitted ? Result.ADMITTED : Result.REFUSED;
	}

	/**
	 * A request has one timeout, however many times it needs Redis.
	 */
	private static List<Balance> take(RedisStore redis, List<Charge> charges, Admission admission) {
		long start = System.nanoTime();
		try {
			return redis.take(charges, admission.waitedNanos());
		}
		finally {
			admission.addWait(System.nanoTime() - start);
		}
	}

	static boolean admits(List<Charge> charges, List<Balance> balances) {
		for (int i = 0; i < charges.size(); i++) {
			if (charges.get(i).enforced() && !balances.get(i).allowed()) {
				return false;
			}
		}
		return true;
	}

	/**
	 * Give back all that a refused request was charged, before the client hears of it.
	 */
	void refund(Admission admission) {
		for (Claim claim : admission.claims()) {
			RateLimitStore owed = claim.close(false);
			if (owed instanceof RedisStore redis) {
				long start = System.nanoTime();
				redis.giveBack(claim.charge(), claim.windowId(), admission.waitedNanos());
				admission.addWait(System.nanoTime() - start);
			}
			else if (owed != null) {
				giveBack(owed, claim);
			}
		}
	}

	/**
	 * Give back the reservations that a response does not count against.
	 */
	void settle(List<Claim> claims, int status, boolean aborted) {
		for (Claim claim : claims) {
			// Hanging up must not make an attempt free.
			RateLimitStore owed = claim.close(aborted || claim.counts(status));
			if (owed != null) {
				giveBack(owed, claim);
			}
		}
	}

	private void giveBack(RateLimitStore store, Claim claim) {
		try {
			store.giveBack(claim.charge(), claim.windowId());
		}
		catch (RuntimeException ex) {
			report(ex);
		}
	}

	/**
	 * Reset something in the store, and in memory, where an outage may have left counts.
	 */
	boolean reset(Consumer<RateLimitStore> reset) {
		reset.accept(this.memory);
		try {
			if (store() != this.memory) {
				reset.accept(store());
			}
			return true;
		}
		catch (RuntimeException ex) {
			report(ex);
			return false;
		}
	}

	private void report(RuntimeException failure) {
		// Redis logs its own changes of state.
		if (!(failure instanceof RedisUnavailableException) && this.failing.compareAndSet(false, true)) {
			logger.warn("The rate-limit store failed, so gatehouse.rate-limit.on-store-failure applies", failure);
		}
	}

	enum Result {

		ADMITTED, REFUSED, UNAVAILABLE

	}

}
