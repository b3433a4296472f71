package dev.gatehouse.cache;

import java.util.ArrayList;
import java.util.List;

import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpHeaders;

import dev.gatehouse.cache.StoredResponse.HeaderChange;
import dev.gatehouse.internal.exchange.StageHeaders;

/**
 * Notes what the handler does to the headers, to do it again for a hit. Those of stages,
 * filters and interceptors are never stored: they are set afresh for each request.
 */
final class HandlerHeaders {

	private final HttpServletResponse response;

	private final StageHeaders stageHeaders;

	private final List<HeaderChange> changes = new ArrayList<>();

	HandlerHeaders(HttpServletResponse response, StageHeaders stageHeaders) {
		this.response = response;
		this.stageHeaders = stageHeaders;
	}

	HttpServletResponse response() {
		return this.response;
	}

	/**
	 * Forget all that came before the handler.
	 */
	void start() {
		this.changes.clear();
	}

	void record(String name, @Nullable String value, boolean replaces) {
		this.changes.add(new HeaderChange(name, value, replaces));
	}

	/**
	 * The response as it is kept.
	 * @param delay the seconds that the handler took, which count toward the age
	 */
	StoredResponse toStored(byte[] body, long now, long delay) {
		List<HeaderChange> changes = new ArrayList<>(this.changes);
		if (delay > 0) {
			long age = Freshness.ageIn(ownLines(HttpHeaders.AGE)) + delay;
			changes.add(new HeaderChange(HttpHeaders.AGE, Long.toString(age), true));
		}
		return new StoredResponse(now, Cacheability.vary(this), this.response.getContentType(), changes, body);
	}

	boolean hasChanged(String name) {
		return this.changes.stream().anyMatch((change) -> change.name().equalsIgnoreCase(name));
	}

	/**
	 * The lines of a header that are the application's.
	 */
	List<String> ownLines(String name) {
		List<String> lines = new ArrayList<>(this.response.getHeaders(name));
		lines.removeIf((line) -> !hasChanged(name) && this.stageHeaders.contains(name, line));
		return lines;
	}

	/**
	 * Make stored changes, except to headers that an interceptor has set since.
	 */
	void replay(StoredResponse stored, long ageSeconds) {
		for (HeaderChange change : stored.headers()) {
			if (hasChanged(change.name())) {
				continue;
			}
			if (change.replaces()) {
				this.response.setHeader(change.name(), change.value());
			}
			else {
				this.response.addHeader(change.name(), change.value());
			}
		}
		this.response.setContentType(stored.contentType());
		if (stored.lines(HttpHeaders.DATE, List.of()).isEmpty()) {
			this.response.setDateHeader(HttpHeaders.DATE, stored.storedAt());
		}
		this.response.setHeader(HttpHeaders.AGE, Long.toString(ageSeconds));
	}

}
