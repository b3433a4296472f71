package dev.gatehouse.body;

import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import java.util.Map;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpHeaders;
import org.springframework.util.CollectionUtils;

import dev.gatehouse.internal.body.ContentRequest;
import dev.gatehouse.internal.body.Refusals;

/**
 * A request whose headers describe its body as the application will read it, since
 * converters trust them: Spring's read no further than Content-Length.
 */
abstract class DecodedRequest extends ContentRequest {

	final Body body;

	DecodedRequest(HttpServletRequest request, HttpServletResponse response, Refusals refusals, Body body) {
		super(request, response, refusals);
		this.body = body;
	}

	/**
	 * Whether the bytes differ from those sent for any other reason than compression.
	 */
	abstract boolean isRewritten();

	private boolean hidesLength() {
		return this.body.declaredLength() >= 0 && (this.body.isCompressed() || isRewritten());
	}

	@Override
	protected void review(Map<String, List<String>> parameters) {
		this.body.rules().parameters().review(parameters);
	}

	@Override
	public @Nullable String getCharacterEncoding() {
		return (this.body.isText() || this.body.type().isForm()) ? "UTF-8" : super.getCharacterEncoding();
	}

	@Override
	public @Nullable String getContentType() {
		return this.body.declaresOtherCharsetThanUtf8() ? this.body.type().withCharset(StandardCharsets.UTF_8)
				: super.getContentType();
	}

	@Override
	public long getContentLengthLong() {
		return hidesLength() ? -1 : this.body.declaredLength();
	}

	@Override
	public int getContentLength() {
		long length = getContentLengthLong();
		return (length > Integer.MAX_VALUE) ? -1 : (int) length;
	}

	@Override
	public @Nullable String getHeader(String name) {
		List<String> values = replacement(name);
		return (values != null) ? CollectionUtils.firstElement(values) : super.getHeader(name);
	}

	@Override
	public Enumeration<String> getHeaders(String name) {
		List<String> values = replacement(name);
		return (values != null) ? Collections.enumeration(values) : super.getHeaders(name);
	}

	@Override
	public int getIntHeader(String name) {
		return (name.equalsIgnoreCase(HttpHeaders.CONTENT_LENGTH) && hidesLength()) ? -1 : super.getIntHeader(name);
	}

	@Override
	public Enumeration<String> getHeaderNames() {
		if (!this.body.isCompressed() && !hidesLength()) {
			return super.getHeaderNames();
		}
		List<String> names = Collections.list(super.getHeaderNames());
		names.removeIf((name) -> replacement(name) != null && !name.equalsIgnoreCase(HttpHeaders.CONTENT_TYPE));
		if (hidesLength()) {
			names.add(HttpHeaders.TRANSFER_ENCODING);
		}
		return Collections.enumeration(names);
	}

	private @Nullable List<String> replacement(String name) {
		if (name.equalsIgnoreCase(HttpHeaders.CONTENT_TYPE)) {
			return this.body.declaresOtherCharsetThanUtf8()
					? List.of(this.body.type().withCharset(StandardCharsets.UTF_8)) : null;
		}
		if (name.equalsIgnoreCase(HttpHeaders.CONTENT_LENGTH)) {
			return hidesLength() ? List.of() : null;
		}
		if (name.equalsIgnoreCase(HttpHeaders.CONTENT_ENCODING)) {
			return this.body.isCompressed() ? List.of() : null;
		}
		// With neither this nor a length, the request would seem to have no body.
		return (name.equalsIgnoreCase(HttpHeaders.TRANSFER_ENCODING) && hidesLength()) ? List.of("chunked") : null;
	}

}
