package dev.gatehouse.internal.redis;

import java.util.List;
import java.util.concurrent.Future;

/**
 * Carries scripts to Redis over one kind of client.
 */
interface Transport {

	/**
	 * Drop the connection with whatever is queued on it, and make another. May block.
	 */
	void reconnect();

	/**
	 * Send a script without blocking. Cancelling the result withdraws the script if it
	 * has not left yet.
	 */
	Future<List<Object>> eval(LuaScript script, byte[][] keys, byte[][] arguments);

	/**
	 * Delete the keys that match a glob. Blocks.
	 */
	void deleteMatching(String pattern);

	boolean isCluster();

	/**
	 * Let go of connections and threads, until the next {@link #reconnect()}.
	 */
	void close();

}
