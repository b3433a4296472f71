package dev.gatehouse.accesslog;

import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Locale;

import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;

import dev.gatehouse.internal.body.ObservedContent;

/**
 * The first bytes of a request body, noted as the application reads them.
 */
final class CapturedBody extends ObservedContent {

	private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();

	private final int limit;

	private final boolean form;

	private volatile boolean cut;

	private CapturedBody(HttpServletRequest request, int limit, boolean form) {
		super(request);
		this.limit = limit;
		this.form = form;
	}

	/**
	 * Start capturing, if the body is of a kind whose credentials can be found.
	 */
	static @Nullable CapturedBody of(HttpServletRequest request, int limit) {
		String type = request.getContentType();
		if (type == null || request.getHeader(HttpHeaders.CONTENT_ENCODING) != null) {
			return null;
		}
		type = type.split(";", 2)[0].strip().toLowerCase(Locale.ROOT);
		boolean form = type.equals(MediaType.APPLICATION_FORM_URLENCODED_VALUE);
		return (form || type.endsWith("/json") || type.endsWith("+json")) ? new CapturedBody(request, limit, form)
				: null;
	}

	@Override
	protected void onRead(byte[] buffer, int offset, int length) {
		int room = this.limit - this.bytes.size();
		this.bytes.write(buffer, offset, Math.min(length, room));
		this.cut = this.cut || length > room;
	}

	@Nullable String redacted(Redaction redaction) {
		byte[] body = this.bytes.toByteArray();
		if (body.length == 0) {
			return null;
		}
		String text = new String(body, StandardCharsets.UTF_8).strip();
		// curl labels JSON as a form unless told otherwise.
		if (this.form && !text.startsWith("{") && !text.startsWith("[")) {
			return redaction.pairs(text) + (this.cut ? "..." : "");
		}
		return JsonRedaction.redact(body, redaction);
	}

}
