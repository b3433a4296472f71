package dev.gatehouse.cache;

import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;

import dev.gatehouse.cache.Flights.Flight;
import dev.gatehouse.cache.Flights.Landing;
import dev.gatehouse.cache.ResponseStore.Found;

/**
 * One request's search for a stored response and, if there is none, its place to store
 * one.
 */
final class Lookup {

	private final Storage storage;

	private final CachePolicy policy;

	private final HttpServletRequest request;

	private final String path;

	private final String key;

	private String wanted;

	private @Nullable String generation;

	private volatile @Nullable Flight flight;

	Lookup(Storage storage, CachePolicy policy, HttpServletRequest request) {
		this.storage = storage;
		this.policy = policy;
		this.request = request;
		this.path = CachePaths.of(request);
		this.key = policy.keys().keyOf(request);
		this.wanted = this.key;
	}

	/**
	 * Find the response.
	 * @param mayLead whether others could use the response to this request
	 */
	@Nullable Hit find(boolean mayLead) throws InterruptedException {
		StoredResponse stored = read();
		if (stored != null || !mayLead || this.policy.maxWait().isZero()) {
			return (stored != null) ? new Hit(stored, false) : null;
		}
		Flight flight = this.storage.flights().join(this.wanted, this.generation);
		if (flight.isLeading()) {
			this.flight = flight;
			// The last leader may have stored it since we looked.
			stored = (this.generation != null) ? read() : null;
			if (stored != null) {
				flight.land(new Landing(this.wanted, stored));
			}
			return (stored != null) ? new Hit(stored, false) : null;
		}
		Landing landing = flight.await(this.policy.maxWait());
		return (landing != null && landing.key().equals(variantOf(landing.response())))
				? new Hit(landing.response(), true) : null;
	}

	private @Nullable StoredResponse read() {
		Found found = this.storage.store().find(this.path, this.key);
		this.generation = found.generation();
		StoredResponse stored = found.response();
		this.wanted = (stored != null) ? variantOf(stored) : this.key;
		if (!this.wanted.equals(this.key)) {
			stored = this.storage.store().find(this.path, this.wanted).response();
		}
		return (stored != null && !stored.isSignpost()
				&& this.storage.now() - stored.storedAt() < this.policy.ttl().toMillis()) ? stored : null;
	}

	private String variantOf(StoredResponse stored) {
		return this.policy.keys().variantOf(this.key, stored.vary(), this.request);
	}

	/**
	 * Store the response, and give it to those who wait.
	 * @return whether the store took it
	 */
	boolean store(StoredResponse response) {
		String variant = variantOf(response);
		ResponseStore store = this.storage.store();
		String generation = this.generation;
		boolean kept = generation != null && store.put(this.path, variant, generation, response, this.policy.ttl())
				&& (variant.equals(this.key)
						|| store.put(this.path, this.key, generation, response.signpost(), this.policy.ttl()));
		this.storage.flights().setShareable(this.wanted, true);
		land(new Landing(variant, response));
		return kept;
	}

	/**
	 * There is nothing to store.
	 * @param lasting whether the next such request will probably fare the same
	 */
	void endWithout(boolean lasting) {
		if (lasting && this.flight != null) {
			this.storage.flights().setShareable(this.wanted, false);
		}
		end();
	}

	void end() {
		land(null);
	}

	private void land(@Nullable Landing landing) {
		Flight flight = this.flight;
		if (flight != null) {
			flight.land(landing);
		}
	}

	/**
	 * A response to send in place of the handler's.
	 *
	 * @param response the response
	 * @param collapsed whether it was waited for
	 */
	record Hit(StoredResponse response, boolean collapsed) {
	}

}
