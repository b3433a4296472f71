package dev.gatehouse.ratelimit;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;

import dev.gatehouse.internal.redis.RedisCall;
import dev.gatehouse.internal.redis.RedisUnavailableException;
import dev.gatehouse.internal.redis.SharedRedis;

/**
 * Counts in Redis, with one script call for all of a request's charges.
 */
final class RedisStore implements RateLimitStore {

	private static final String NAMESPACE = "rl:v1:";

	private final SharedRedis redis;

	private final RecentRefusals refusals;

	RedisStore(SharedRedis redis, LongSupplier nanoClock) {
		this.redis = redis;
		this.refusals = new RecentRefusals(nanoClock);
	}

	boolean isAvailable() {
		return this.redis.isAvailable();
	}

	@Override
	public List<Balance> take(List<Charge> charges) {
		return take(charges, 0);
	}

	/**
	 * Take charges for a request that has already spent some of its timeout.
	 */
	List<Balance> take(List<Charge> charges, long waitedNanos) {
		long timeout = this.redis.getTimeoutNanos() - waitedNanos;
		return this.refusals.recallOr(charges, () -> spansSlots(charges) ? takeAcrossSlots(charges, timeout)
				: QuotaScripts.balances(send(charges, timeout).await()));
	}

	private boolean spansSlots(List<Charge> charges) {
		for (int i = 1; this.redis.isSharded() && i < charges.size(); i++) {
			if (!charges.get(i).key().equals(charges.get(0).key())) {
				return true;
			}
		}
		return false;
	}

	/**
	 * A script on a Cluster reaches one slot, which holds all the policies of one client
	 * key. The slots are asked at once, and repaid if any of them refuses or fails.
	 */
	private List<Balance> takeAcrossSlots(List<Charge> charges, long timeout) {
		long deadline = System.nanoTime() + timeout;
		Map<String, List<Charge>> groups = new HashMap<>();
		charges.forEach((charge) -> groups.computeIfAbsent(charge.key(), (key) -> new ArrayList<>()).add(charge));
		Map<List<Charge>, RedisCall> calls = new IdentityHashMap<>();
		RedisUnavailableException failure = null;
		try {
			groups.values().forEach((group) -> calls.put(group, send(group, deadline - System.nanoTime())));
		}
		catch (RedisUnavailableException ex) {
			failure = ex;
		}
		Map<Charge, Balance> answers = new HashMap<>();
		List<Charge> taken = new ArrayList<>();
		for (Map.Entry<List<Charge>, RedisCall> call : calls.entrySet()) {
			try {
				collect(call.getKey(), QuotaScripts.balances(call.getValue().await()), answers, taken);
			}
			catch (RedisUnavailableException ex) {
				failure = ex;
			}
		}
		if (failure != null || !Ledger.admits(charges, charges.stream().map(answers::get).toList())) {
			taken.forEach((charge) -> answers.computeIfPresent(charge, (same, old) -> repay(charge, old, deadline)));
		}
		if (failure != null) {
			throw failure;
		}
		return charges.stream().map(answers::get).toList();
	}

	private static void collect(List<Charge> group, List<Balance> balances, Map<Charge, Balance> answers,
			List<Charge> taken) {
		boolean admitted = Ledger.admits(group, balances);
		for (int i = 0; i < group.size(); i++) {
			answers.put(group.get(i), balances.get(i));
			if (admitted && balances.get(i).allowed() && group.get(i).cost() > 0) {
				taken.add(group.get(i));
			}
		}
	}

	private Balance repay(Charge charge, Balance balance, long deadline) {
		giveBack(charge, balance.windowId(), this.redis.getTimeoutNanos() - (deadline - System.nanoTime()));
		return new Balance(true, balance.remaining() + charge.cost(), balance.resetMillis(), balance.windowId());
	}

	private RedisCall send(List<Charge> charges, long timeout) {
		return this.redis.send(QuotaScripts.TAKE, keysOf(charges), QuotaScripts.arguments(charges), timeout);
	}

	@Override
	public void giveBack(Charge charge, long windowId) {
		giveBack(charge, windowId, Long.MAX_VALUE);
	}

	/**
	 * Give a charge back, and wait for that if the request has most of its timeout left.
	 * If Redis has failed, the charge stands.
	 */
	void giveBack(Charge charge, long windowId, long waitedNanos) {
		long timeout = this.redis.getTimeoutNanos();
		boolean wait = waitedNanos < timeout / 2;
		List<Charge> charges = List.of(charge);
		try {
			RedisCall call = this.redis.send(QuotaScripts.GIVE_BACK, keysOf(charges),
					QuotaScripts.arguments(charges, windowId), wait ? timeout - waitedNanos : timeout);
			if (wait) {
				call.await();
			}
			else {
				call.detach();
			}
			this.refusals.forget(charge.policy(), charge.key());
		}
		catch (RedisUnavailableException ex) {
			// The outage is logged where it is seen.
		}
	}

	@Override
	public void reset(String policy, String key) {
		this.redis.eval(QuotaScripts.RESET, new byte[][] { keyOf(policy, key) });
		this.refusals.forget(policy, key);
	}

	@Override
	public void resetAll() {
		this.redis.deleteAll(NAMESPACE);
		this.refusals.forgetAll();
	}

	private byte[][] keysOf(List<Charge> charges) {
		byte[][] keys = new byte[charges.size()][];
		for (int i = 0; i < keys.length; i++) {
			keys[i] = keyOf(charges.get(i).policy(), charges.get(i).key());
		}
		return keys;
	}

	private byte[] keyOf(String policy, String key) {
		return this.redis.key(NAMESPACE + "{" + key + "}:" + policy);
	}

}
