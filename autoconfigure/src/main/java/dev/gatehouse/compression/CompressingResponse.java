package dev.gatehouse.compression;

import java.io.IOException;

import jakarta.servlet.WriteListener;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpHeaders;

import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.response.FilteredResponse;
import dev.gatehouse.internal.response.HeldBytes;

/**
 * Holds back the start of a body until it is known to reach {@code min-size}, then
 * compresses it or lets it pass. A flush forces the choice with what is known by then.
 */
final class CompressingResponse extends FilteredResponse {

	private final Exchange exchange;

	private final @Nullable CompressionRules rules;

	private final @Nullable EncodedTags tags;

	private final HeldBytes held = new HeldBytes();

	private boolean decided;

	private @Nullable CompressedBody body;

	CompressingResponse(HttpServletRequest request, HttpServletResponse response, Exchange exchange,
			@Nullable CompressionRules rules, @Nullable EncodedTags tags) {
		super((tags != null) ? tags : request, response);
		this.exchange = exchange;
		this.rules = rules;
		this.tags = tags;
	}

	@Override
	protected void write(byte[] bytes, int offset, int length) throws IOException {
		if (!this.decided) {
			long size = (long) this.held.size() + length;
			if (this.rules != null && declaredLength() < 0 && size < this.rules.minSize()) {
				this.held.add(bytes, offset, length);
				return;
			}
			decide(Math.max(size, declaredLength()));
		}
		send(bytes, offset, length);
	}

	private void send(byte[] bytes, int offset, int length) throws IOException {
		CompressedBody body = this.body;
		if (body != null) {
			body.write(bytes, offset, length, declaredLength());
		}
		else {
			target().write(bytes, offset, length);
		}
	}

	private void decide(long size) throws IOException {
		if (this.decided) {
			return;
		}
		this.decided = true;
		if (this.rules != null && size >= this.rules.minSize()) {
			Compressor compressor = this.rules.open(request(), this);
			if (compressor != null) {
				this.exchange.onComplete((outcome) -> compressor.free());
				this.body = CompressedBody.begin(compressor, (HttpServletResponse) getResponse(), this.exchange);
			}
		}
		if (this.tags != null && getStatus() == SC_NOT_MODIFIED && containsHeader(HttpHeaders.ETAG)) {
			setHeader(HttpHeaders.ETAG, this.tags.asSent(getHeader(HttpHeaders.ETAG)));
		}
		if (this.held.size() > 0) {
			byte[] start = this.held.take();
			send(start, 0, start.length);
		}
	}

	@Override
	protected void flush() throws IOException {
		decide(declaredLength());
		CompressedBody body = this.body;
		if (body != null) {
			body.flush();
		}
		else {
			getResponse().flushBuffer();
		}
	}

	@Override
	protected void close() throws IOException {
		decide(0);
		CompressedBody body = this.body;
		if (body != null) {
			body.close();
		}
		else {
			target().close();
		}
	}

	@Override
	protected void finish() throws IOException {
		decide(0);
		CompressedBody body = this.body;
		if (body != null) {
			body.finish(declaredLength());
		}
	}

	@Override
	protected void abandon() {
		discard();
		this.decided = true;
	}

	@Override
	protected void discard() {
		this.held.clear();
		CompressedBody body = this.body;
		if (!isCommitted()) {
			if (body != null) {
				body.undo(declaredLength());
				this.body = null;
			}
			this.decided = false;
		}
		else if (body != null) {
			body.fail();
		}
	}

	@Override
	protected boolean keepsLength() {
		return this.body == null;
	}

	@Override
	protected void setWriteListener(WriteListener listener) throws IOException {
		// One non-blocking write may not become several, so such a body passes as it is.
		decide(0);
		if (this.body == null) {
			super.setWriteListener(listener);
			return;
		}
		// Too late for that: the stream stays blocking, and so is always ready.
		request().getAsyncContext().start(() -> {
			try {
				listener.onWritePossible();
			}
			catch (IOException | RuntimeException ex) {
				abandon();
				listener.onError(ex);
			}
		});
	}

	@Override
	protected boolean isReady() throws IOException {
		return this.body != null || super.isReady();
	}

}
