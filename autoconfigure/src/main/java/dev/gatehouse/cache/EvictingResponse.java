package dev.gatehouse.cache;

import java.io.IOException;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;

import dev.gatehouse.internal.response.FilteredResponse;

/**
 * The response to a write, which evicts its path unless it fails. That happens before the
 * client can hear of the success, and again at the end if it heard early.
 */
final class EvictingResponse extends FilteredResponse {

	private final Storage storage;

	private final String path;

	private boolean begun;

	private boolean ended;

	EvictingResponse(HttpServletRequest request, HttpServletResponse response, Storage storage) {
		super(request, response);
		this.storage = storage;
		this.path = CachePaths.of(request);
	}

	@Override
	protected void write(byte[] bytes, int offset, int length) throws IOException {
		begin();
		target().write(bytes, offset, length);
	}

	@Override
	protected void flush() throws IOException {
		begin();
		getResponse().flushBuffer();
	}

	@Override
	protected void close() throws IOException {
		begin();
		target().close();
	}

	private void begin() {
		if (!this.begun) {
			this.begun = true;
			evictIfSuccessful();
		}
	}

	@Override
	protected void finish() {
		if (!this.ended) {
			this.ended = true;
			evictIfSuccessful();
		}
	}

	private void evictIfSuccessful() {
		if (getStatus() < SC_BAD_REQUEST) {
			this.storage.store().evict(this.path);
		}
	}

	@Override
	protected void redirecting() {
		begin();
	}

	@Override
	protected void abandon() {
	}

	@Override
	protected void discard() {
	}

}
