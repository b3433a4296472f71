package dev.gatehouse.ratelimit;

import java.util.List;

/**
 * Keeps count of what clients have used. A bean of this type replaces the built-in
 * stores. It is called from many threads; when it throws,
 * {@code gatehouse.rate-limit.on-store-failure} decides the request.
 */
public interface RateLimitStore {

	/**
	 * Decide a request's charges as one. If every enforced charge is allowed, take all
	 * the charges that are allowed; otherwise change nothing.
	 * @param charges the charges, no two with the same policy
	 * @return a balance for each charge, in the same order
	 */
	List<Balance> take(List<Charge> charges);

	/**
	 * Undo a charge that was taken, unless the window it was taken from has ended.
	 * @param charge the charge
	 * @param windowId the {@link Balance#windowId() window} it was taken from
	 */
	void giveBack(Charge charge, long windowId);

	/**
	 * Forget what a key has used.
	 * @param policy as in {@link Charge#policy()}
	 * @param key as in {@link Charge#key()}
	 */
	void reset(String policy, String key);

	/**
	 * Forget everything.
	 */
	void resetAll();

	/**
	 * What one request asks of one policy.
	 *
	 * @param policy identifies the policy, in at most 160 ASCII characters
	 * @param key identifies the client, in at most 43 ASCII characters: an address or a
	 * hash
	 * @param limit the units allowed in one window, which may differ from call to call
	 * @param windowMillis the length of the window
	 * @param smooth whether units come back evenly, and not all at the window's end
	 * @param cost the units to take
	 * @param enforced false if the policy only reports, so that it holds up no other
	 */
	record Charge(String policy, String key, long limit, long windowMillis, boolean smooth, long cost,
			boolean enforced) {

	}

	/**
	 * The answer to a charge.
	 *
	 * @param allowed whether the key had enough left, whatever the other charges found
	 * @param remaining the units left after the call
	 * @param resetMillis if allowed, the time until the quota is whole; otherwise the
	 * time until it is worth trying again
	 * @param windowId tells the key's current window from its others
	 */
	record Balance(boolean allowed, long remaining, long resetMillis, long windowId) {

	}

}
