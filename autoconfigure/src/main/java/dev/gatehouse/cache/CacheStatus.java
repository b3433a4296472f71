package dev.gatehouse.cache;

import jakarta.servlet.http.HttpServletResponse;

import dev.gatehouse.cache.CacheLookup.Hit;

/**
 * Says what the cache did with a request, in {@code Cache-Status} and to the meters.
 *
 * @param response where the header is set
 * @param route the handler's pattern
 * @param storage does the counting
 */
record CacheStatus(HttpServletResponse response, String route, SharedCacheState storage) {

	void bypass(String reason) {
		send("fwd=bypass; detail=" + reason);
		this.storage.count(this.route, "bypass", reason);
	}

	void miss(String reason) {
		send("fwd=miss; detail=" + reason);
		this.storage.count(this.route, "miss", reason);
	}

	void hit(Hit hit, long now) {
		send(hit.collapsed() ? "fwd=miss; collapsed"
				: "hit; ttl=" + Math.max(0, hit.freshness().remaining(now)) / 1000);
		this.storage.count(this.route, hit.collapsed() ? "collapsed" : "hit", "none");
	}

	void aboutToStore() {
		send("fwd=miss; stored");
	}

	void stored() {
		aboutToStore();
		this.storage.count(this.route, "miss", "none");
	}

	CacheStatus on(HttpServletResponse other) {
		return new CacheStatus(other, this.route, this.storage);
	}

	private void send(String parameters) {
		this.response.setHeader("Cache-Status", "gatehouse; " + parameters);
	}

}
