package dev.gatehouse.compression;

import java.io.ByteArrayOutputStream;
import java.io.IOException;

import ch.qos.logback.core.encoder.Encoder;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.ServletResponseWrapper;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpHeaders;

import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.response.BodyHooks;

/**
 * The compression of one response. Its body is held for as long as the server would have
 * buffered it, so the choice is made when the headers are final.
 */
final class CompressionHooks implements BodyHooks {

	private final HttpServletRequest request;

	private final HttpServletResponse response;

	private final Exchange exchange;

	private final @Nullable CompressionRules rules;

	private final @Nullable CompressedEtags tags;

	private @Nullable Runnable undo;

	CompressionHooks(HttpServletRequest request, HttpServletResponse response, @Nullable CompressionRules rules,
			@Nullable CompressedEtags tags) {
		this.request = request;
		this.response = response;
		this.exchange = Exchange.of(request);
		this.rules = rules;
		this.tags = tags;
	}

	@Override
	public boolean holds(Event event, long written, long declaredLength) {
		if (this.rules == null || (declaredLength >= 0 && declaredLength < this.rules.minSize())) {
			// The tag of a 304 has yet to get its suffix.
			return event == Event.ASYNC && this.tags != null;
		}
		return switch (event) {
			case WRITE -> written > 0 || this.rules.mayCover(this.response.getContentType());
			case OVERFLOW -> written < this.rules.minSize();
			default -> event == Event.ASYNC || event == Event.ASYNC_UNWRAPPED;
		};
	}

	@Override
	public byte[] whole(byte[] body) throws IOException {
		Compressor compressor = open(body.length);
		if (compressor == null) {
			return body;
		}
		ByteArrayOutputStream encoded = new ByteArrayOutputStream(body.length / 2);
		compressor.write(body, 0, body.length, encoded);
		compressor.finish(encoded);
		announce(compressor, this.response.containsHeader(HttpHeaders.CONTENT_LENGTH) ? encoded.size() : -1);
		return encoded.toByteArray();
	}

	@Override
	public @Nullable Encoder release(Event event, long size) throws IOException {
		Compressor compressor = open((event == Event.OVERFLOW || event == Event.FLUSH) ? size : 0);
		if (compressor != null) {
			this.exchange.onComplete((outcome) -> compressor.free());
			announce(compressor, -1);
		}
		return compressor;
	}

	private @Nullable Compressor open(long size) throws IOException {
		String tag = (this.tags != null && this.response.getStatus() == HttpServletResponse.SC_NOT_MODIFIED)
				? this.response.getHeader(HttpHeaders.ETAG) : null;
		if (this.tags != null && tag != null) {
			this.response.setHeader(HttpHeaders.ETAG, this.tags.asSent(tag));
		}
		return (this.rules != null && size >= this.rules.minSize()) ? this.rules.open(this.request, this.response)
				: null;
	}

	private void announce(Compressor compressor, long length) {
		HttpServletResponse head = head();
		String tag = head.getHeader(HttpHeaders.ETAG);
		head.setHeader(HttpHeaders.CONTENT_ENCODING, compressor.coding().token());
		this.exchange.getServer().replaceLength(head, length);
		head.setHeader(HttpHeaders.ACCEPT_RANGES, null);
		if (tag != null) {
			head.setHeader(HttpHeaders.ETAG, CompressedEtags.encode(tag, compressor.coding()));
		}
		this.undo = () -> {
			head.setHeader(HttpHeaders.CONTENT_ENCODING, null);
			if (head.containsHeader(HttpHeaders.ETAG)) {
				head.setHeader(HttpHeaders.ETAG, tag);
			}
		};
	}

	/**
	 * During an include Tomcat ignores headers that are set through any wrapper.
	 */
	private HttpServletResponse head() {
		ServletResponse head = this.response;
		while (this.request.getDispatcherType() == DispatcherType.INCLUDE
				&& head instanceof ServletResponseWrapper wrapper) {
			head = wrapper.getResponse();
		}
		return (HttpServletResponse) head;
	}

	@Override
	public void discarded() {
		if (this.undo != null) {
			this.undo.run();
			this.undo = null;
		}
	}

}
