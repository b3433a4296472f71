package dev.gatehouse.compression;

import java.util.Collections;
import java.util.Enumeration;

import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpHeaders;

import dev.gatehouse.internal.response.AsyncRequest;

/**
 * A strong ETag names exact bytes, so a compressed body's has a suffix, such as
 * {@code "v1~gzip"}. This request takes the suffix off again in {@code If-None-Match} and
 * {@code If-Match}; making the tag weak would fail every {@code If-Match}. It stays in
 * {@code If-Range}, because ranges are cut from the plain body.
 */
final class CompressedEtags extends AsyncRequest {

	private static final char MARK = '~';

	private CompressedEtags(HttpServletRequest request) {
		super(request);
	}

	/**
	 * Wrap a request if it may hold such a tag.
	 */
	static @Nullable CompressedEtags in(HttpServletRequest request) {
		return (isMarked(request, HttpHeaders.IF_NONE_MATCH) || isMarked(request, HttpHeaders.IF_MATCH))
				? new CompressedEtags(request) : null;
	}

	private static boolean isMarked(HttpServletRequest request, String name) {
		return request.getHeader(name) != null && lines(request, name).indexOf(MARK) >= 0;
	}

	private static String lines(HttpServletRequest request, String name) {
		return String.join(",", Collections.list(request.getHeaders(name)));
	}

	static String encode(String tag, Coding coding) {
		boolean strong = tag.length() > 1 && tag.startsWith("\"") && tag.endsWith("\"");
		return strong ? tag.substring(0, tag.length() - 1) + suffix(coding) : tag;
	}

	private static String suffix(Coding coding) {
		return MARK + coding.token() + '"';
	}

	/**
	 * The form of a tag that the client holds, which is the one for its 304.
	 */
	String asSent(String tag) {
		String sent = lines((HttpServletRequest) getRequest(), HttpHeaders.IF_NONE_MATCH);
		for (Coding coding : Coding.values()) {
			if (sent.contains(encode(tag, coding))) {
				return encode(tag, coding);
			}
		}
		return tag;
	}

	@Override
	public @Nullable String getHeader(String name) {
		String value = super.getHeader(name);
		return (value != null && holdsTags(name)) ? decode(value) : value;
	}

	@Override
	public Enumeration<String> getHeaders(String name) {
		Enumeration<String> values = super.getHeaders(name);
		return holdsTags(name)
				? Collections.enumeration(Collections.list(values).stream().map(CompressedEtags::decode).toList())
				: values;
	}

	private static boolean holdsTags(String name) {
		return HttpHeaders.IF_NONE_MATCH.equalsIgnoreCase(name) || HttpHeaders.IF_MATCH.equalsIgnoreCase(name);
	}

	private static String decode(String tags) {
		for (Coding coding : Coding.values()) {
			tags = tags.replace(suffix(coding), "\"");
		}
		return tags;
	}

}
