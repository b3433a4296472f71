package dev.gatehouse.cache;

import java.util.Objects;

import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;

import org.springframework.web.servlet.HandlerMapping;

import dev.gatehouse.cache.CacheLookup.Hit;
import dev.gatehouse.internal.exchange.Exchange;

/**
 * Decides whether one request is answered from the cache, and if not, whether its
 * response may be stored.
 */
final class CacheDecision {

	private final HandlerHeaders headers;

	private final boolean etag;

	private final SharedCacheState storage;

	private final boolean head;

	private @Nullable PendingEntry entry;

	private @Nullable Hit hit;

	private long requestedAt;

	private boolean async;

	private boolean checked;

	private volatile @Nullable String refusal;

	CacheDecision(HttpServletRequest request, HandlerHeaders headers, boolean etag, SharedCacheState storage) {
		this.headers = headers;
		this.etag = etag;
		this.storage = storage;
		this.head = "HEAD".equals(request.getMethod());
	}

	/**
	 * Look for a stored response, waiting for one that is being made.
	 */
	boolean lookUp(CachePolicy policy, HttpServletRequest request) throws InterruptedException {
		this.headers.start();
		if (!policy.stores()) {
			return false;
		}
		String route = Objects.toString(request.getAttribute(HandlerMapping.BEST_MATCHING_PATTERN_ATTRIBUTE),
				"UNKNOWN");
		CacheStatus status = new CacheStatus(this.headers.response(), route, this.storage);
		String reason = (this.refusal != null) ? this.refusal
				: Cacheability.againstRequest(request, this.headers, policy);
		if (reason != null) {
			status.bypass(reason);
			return false;
		}
		CacheLookup lookup = new CacheLookup(this.storage, policy, request, this.headers);
		Exchange.of(request).onComplete((outcome) -> lookup.end(false));
		this.entry = new PendingEntry(lookup, status, this.head);
		this.hit = lookup.find(!this.head);
		this.requestedAt = this.storage.now();
		return this.hit != null;
	}

	void checkRan() {
		this.checked = true;
	}

	void wentAsync() {
		this.async = true;
	}

	/**
	 * Rule out storing the response, or sending a stored one. It may still get an ETag.
	 */
	void refuse(String reason) {
		if (this.refusal == null || this.refusal.equals("reset")) {
			this.refusal = reason;
		}
	}

	/**
	 * The response goes out as the application made it.
	 */
	void giveUp(String reason) {
		this.hit = null;
		if (this.entry != null) {
			this.entry.giveUp(reason);
		}
	}

	/**
	 * The application has ended a 200.
	 * @return the body to send
	 */
	byte[] conclude(HttpServletRequest request, byte[] body) {
		Hit hit = this.hit;
		PendingEntry entry = (this.entry != null && this.entry.isOpen()) ? this.entry : null;
		if (entry != null && hit != null && this.refusal == null) {
			long now = this.storage.now();
			this.headers.replay(hit.response(), hit.freshness().age(now) / 1000);
			entry.served(hit, now);
			return ConditionalGet.unlessUnchanged(hit.response().body(), request, this.headers.response());
		}
		String reason = (entry != null) ? reasonNotToStore(request) : null;
		if (reason != null) {
			giveUp(reason);
			entry = null;
		}
		if ((entry == null && !this.etag) || (this.head && body.length == 0)) {
			return body;
		}
		ConditionalGet.tag(body, this.headers);
		if (entry != null) {
			long now = this.storage.now();
			entry.fill(this.headers.toStored(body, now, (now - this.requestedAt) / 1000), request);
		}
		return ConditionalGet.unlessUnchanged(body, request, this.headers.response());
	}

	private @Nullable String reasonNotToStore(HttpServletRequest request) {
		if (this.refusal != null) {
			return this.refusal;
		}
		if (this.checked || this.storage.mayHaveMissedACheck(this.async)) {
			return "method-security";
		}
		return this.head ? "head" : Cacheability.againstResponse(request, this.headers);
	}

	/**
	 * The last filter has returned, so nothing more can be added to {@code Vary}.
	 */
	void filtersReturned() {
		if (this.entry != null) {
			this.entry.store();
		}
	}

}
