package dev.gatehouse.compression;

import java.io.IOException;

import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpHeaders;

import dev.gatehouse.internal.exchange.Exchange;

/**
 * A body that is being compressed, and the headers that say so. The trailer tells a
 * client that it has the whole, so it is written only once that is certain.
 */
final class CompressedBody {

	private final Compressor compressor;

	private final HttpServletResponse response;

	private final ServletOutputStream out;

	private final Exchange exchange;

	private final @Nullable String plainTag;

	private final @Nullable String acceptRanges;

	private long written;

	private boolean closed;

	private volatile boolean failed;

	private boolean ended;

	private CompressedBody(Compressor compressor, HttpServletResponse response, Exchange exchange) throws IOException {
		this.compressor = compressor;
		this.response = response;
		this.out = response.getOutputStream();
		this.exchange = exchange;
		this.plainTag = response.getHeader(HttpHeaders.ETAG);
		this.acceptRanges = response.getHeader(HttpHeaders.ACCEPT_RANGES);
	}

	/**
	 * Announce the encoding.
	 * @return the body, or {@code null} if headers cannot be set, as during an include
	 */
	static @Nullable CompressedBody begin(Compressor compressor, HttpServletResponse response, Exchange exchange)
			throws IOException {
		CompressedBody body = new CompressedBody(compressor, response, exchange);
		response.setHeader(HttpHeaders.CONTENT_ENCODING, compressor.coding().token());
		if (!response.containsHeader(HttpHeaders.CONTENT_ENCODING)) {
			compressor.free();
			return null;
		}
		response.setContentLengthLong(-1);
		if (body.plainTag != null) {
			response.setHeader(HttpHeaders.ETAG, EncodedTags.encode(body.plainTag, compressor.coding()));
		}
		if (body.acceptRanges != null) {
			response.setHeader(HttpHeaders.ACCEPT_RANGES, null);
		}
		return body;
	}

	void write(byte[] bytes, int offset, int length, long declaredLength) throws IOException {
		if (this.failed) {
			throw new IOException("The response has failed");
		}
		if (this.closed) {
			return;
		}
		int wanted = (declaredLength < 0) ? length : (int) Math.max(0, Math.min(length, declaredLength - this.written));
		this.written += wanted;
		try {
			this.compressor.write(bytes, offset, wanted, this.out);
		}
		catch (IOException ex) {
			fail();
			throw ex;
		}
		if (declaredLength >= 0 && this.written >= declaredLength) {
			end();
			this.out.close();
		}
	}

	void flush() throws IOException {
		if (!this.closed && !this.failed) {
			this.out.write(this.compressor.flush());
			this.response.flushBuffer();
		}
	}

	/**
	 * Send all but the trailer: try-with-resources also closes on the way out of a
	 * failure.
	 */
	void close() throws IOException {
		flush();
		this.closed = true;
	}

	void finish(long declaredLength) throws IOException {
		if (this.ended) {
			return;
		}
		if (!this.failed && this.written >= declaredLength && !this.exchange.isAborted()) {
			end();
			return;
		}
		fail();
		this.ended = true;
		IOException failure = new IOException("The response failed before its end");
		if (!this.exchange.isAborted() && !this.exchange.abort(failure)) {
			throw failure;
		}
	}

	private void end() throws IOException {
		this.closed = true;
		this.ended = true;
		this.out.write(this.compressor.finish());
	}

	void fail() {
		this.failed = !this.ended;
		this.compressor.free();
	}

	/**
	 * Leave an uncommitted response as if it had never been compressed.
	 */
	void undo(long declaredLength) {
		this.compressor.free();
		this.response.resetBuffer();
		this.response.setHeader(HttpHeaders.CONTENT_ENCODING, null);
		this.response.setContentLengthLong(declaredLength);
		if (this.plainTag != null && EncodedTags.encode(this.plainTag, this.compressor.coding())
			.equals(this.response.getHeader(HttpHeaders.ETAG))) {
			this.response.setHeader(HttpHeaders.ETAG, this.plainTag);
		}
		if (this.acceptRanges != null) {
			this.response.setHeader(HttpHeaders.ACCEPT_RANGES, this.acceptRanges);
		}
	}

}
