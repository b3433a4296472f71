package dev.gatehouse.internal.body;

import java.nio.charset.Charset;
import java.util.Locale;

import org.jspecify.annotations.Nullable;

import org.springframework.util.StringUtils;

/**
 * The little of a Content-Type header that every request with a body needs, read as
 * leniently as any server reads it.
 *
 * @param essence the type and subtype in lower case, or empty
 * @param header the whole header, or empty
 */
public record ContentType(String essence, String header) {

	private static final ContentType JSON = new ContentType("application/json", "application/json");

	private static final ContentType NONE = new ContentType("", "");

	public static ContentType of(@Nullable String header) {
		if (header == null) {
			return NONE;
		}
		if (JSON.header.equals(header)) {
			return JSON;
		}
		String text = header.strip();
		int end = 0;
		while (end < text.length() && text.charAt(end) > ' ' && ";,".indexOf(text.charAt(end)) < 0) {
			end++;
		}
		return new ContentType(text.substring(0, end).toLowerCase(Locale.ROOT), text);
	}

	public boolean isJson() {
		return this.essence.equals("application/json") || this.essence.endsWith("+json")
				|| this.essence.equals("text/json");
	}

	/**
	 * XML is not counted: it names its charset inside, for its parser to read.
	 */
	public boolean isText() {
		return isJson() || (this.essence.startsWith("text/") && !this.essence.endsWith("xml"))
				|| this.essence.equals("application/x-ndjson");
	}

	public boolean isForm() {
		return this.essence.equals("application/x-www-form-urlencoded");
	}

	public boolean isMultipart() {
		return this.essence.startsWith("multipart/");
	}

	/**
	 * The value of a parameter without its quotes, unless it is missing or empty.
	 */
	public @Nullable String parameter(String name) {
		for (int start = this.header.indexOf(';') + 1; start > 0 && start < this.header.length();) {
			int end = endOfParameter(start);
			int equals = this.header.indexOf('=', start);
			if (equals > 0 && equals < end && this.header.substring(start, equals).strip().equalsIgnoreCase(name)) {
				String value = this.header.substring(equals + 1, end).strip();
				boolean quoted = value.length() > 1 && value.startsWith("\"") && value.endsWith("\"");
				value = quoted ? value.substring(1, value.length() - 1) : value;
				return value.isEmpty() ? null : value;
			}
			start = end + 1;
		}
		return null;
	}

	/**
	 * The header with another charset in place of the one that it declares.
	 */
	public String withCharset(Charset charset) {
		StringBuilder result = new StringBuilder(this.essence);
		for (int start = this.header.indexOf(';') + 1; start > 0 && start < this.header.length();) {
			int end = endOfParameter(start);
			String parameter = this.header.substring(start, end).strip();
			if (!StringUtils.startsWithIgnoreCase(parameter, "charset")) {
				result.append(';').append(parameter);
			}
			start = end + 1;
		}
		return result.append(";charset=").append(charset.name()).toString();
	}

	private int endOfParameter(int start) {
		boolean quoted = false;
		for (int i = start; i < this.header.length(); i++) {
			char c = this.header.charAt(i);
			quoted ^= c == '"';
			if (c == ';' && !quoted) {
				return i;
			}
		}
		return this.header.length();
	}

}
