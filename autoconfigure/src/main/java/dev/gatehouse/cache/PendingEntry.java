package dev.gatehouse.cache;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpHeaders;

import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.response.ResponseGate;

/**
 * The entry that a request has looked for and may fill. It is stored or given up, once.
 */
final class PendingEntry {

	/** The reason that says nothing about the next response to the same request. */
	static final String STATUS = "status";

	private final CacheLookup lookup;

	private final CacheStatus status;

	private final boolean head;

	/** Set once there is a response to store. */
	private @Nullable ResponseGate gate;

	private boolean open = true;

	private boolean kept;

	PendingEntry(CacheLookup lookup, CacheStatus status, boolean head) {
		this.lookup = lookup;
		this.status = status;
		this.head = head;
	}

	boolean isOpen() {
		return this.open;
	}

	/**
	 * The request is answered with what was found, so there is nothing to store.
	 */
	void served(CacheLookup.Hit hit, long now) {
		this.open = false;
		this.status.hit(hit, now);
	}

	void giveUp(String reason) {
		if (this.open) {
			this.open = false;
			this.lookup.end(!this.head && !reason.equals(STATUS));
			this.status.miss(reason);
		}
	}

	/**
	 * A filter may still add to {@code Vary} on the way out, so the response is stored as
	 * late as can be: before a write that sends the headers, or after the last filter.
	 */
	void fill(StoredResponse response, HttpServletRequest request) {
		if (!this.lookup.accept(response)) {
			giveUp("stale");
			return;
		}
		ResponseGate gate = ResponseGate.of(request);
		this.gate = gate;
		gate.onVary((line) -> {
			if (this.lookup.varyBy(line) && this.kept) {
				this.lookup.store();
			}
		});
		int length = response.body().length;
		boolean sentAtOnce = request.isAsyncStarted()
				|| !Exchange.of(request).getServer().buffers(length, length, false, gate.getBufferSize());
		gate.progress().beforeOutput(() -> {
			if (sentAtOnce || gate.containsHeader(HttpHeaders.CONTENT_LENGTH) || hasFailed(gate)) {
				store();
			}
			else if (this.open) {
				// In case a filter flushes.
				this.status.on(gate).aboutToStore();
			}
		});
	}

	/**
	 * Store the response, if there is one that has not been.
	 */
	void store() {
		ResponseGate gate = this.gate;
		if (!this.open || gate == null) {
			return;
		}
		if (this.lookup.variesByAnything() || hasFailed(gate)) {
			giveUp(this.lookup.variesByAnything() ? "vary" : STATUS);
			return;
		}
		this.open = false;
		this.kept = this.lookup.store();
		if (this.kept) {
			this.status.on(gate).stored();
		}
		else {
			this.status.on(gate).miss("store");
		}
	}

	/**
	 * That includes a deadline that has passed, which would have hidden the headers.
	 */
	private static boolean hasFailed(ResponseGate gate) {
		return gate.getStatus() >= HttpServletResponse.SC_BAD_REQUEST;
	}

}
