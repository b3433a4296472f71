package dev.gatehouse.internal.exchange;

import org.jspecify.annotations.Nullable;

/**
 * A response header that a stage sets, built at start-up where its value allows.
 */
public final class StageHeader {

	private final String name;

	private final String value;

	private final boolean list;

	private final boolean isDefault;

	private final long bit;

	private StageHeader(String name, String value, boolean list, boolean isDefault) {
		this.name = name;
		this.value = value;
		this.list = list;
		this.isDefault = isDefault;
		this.bit = bitOf(name);
	}

	/**
	 * A header that the application's own value replaces.
	 */
	public static StageHeader of(String name, String value) {
		return new StageHeader(name, value, false, false);
	}

	/**
	 * A header that the application does not see, so that code which sets it only where
	 * it is missing still does.
	 */
	public static StageHeader asDefault(String name, String value) {
		return new StageHeader(name, value, false, true);
	}

	/**
	 * Members of a list, such as {@code Vary}, that stay beside the application's own. It
	 * does not see them.
	 */
	public static StageHeader inList(String name, String members) {
		return new StageHeader(name, members, true, false);
	}

	/**
	 * Whether the text is an RFC 9110 token, as the name of a header or method must be.
	 */
	public static boolean isToken(String text) {
		for (int i = 0; i < text.length(); i++) {
			char c = text.charAt(i);
			if (c <= ' ' || c >= 127 || "\"(),/:;<=>?@[\\]{}".indexOf(c) >= 0) {
				return false;
			}
		}
		return !text.isEmpty();
	}

	/**
	 * Whether the text is printable ASCII, which every server sends unchanged.
	 */
	public static boolean isValue(String text) {
		return text.chars().allMatch((c) -> c >= ' ' && c < 127);
	}

	/**
	 * One of 64 bits, the same for any spelling of a name, so that a set of bits rules
	 * out most names without a comparison.
	 */
	static long bitOf(@Nullable String name) {
		int length = (name != null) ? name.length() : 0;
		return (name == null || length == 0) ? 0
				: 1L << (length * 8 + (name.charAt(length - 1) | ' ') + (name.charAt(length / 2) | ' '));
	}

	long bit() {
		return this.bit;
	}

	public String getName() {
		return this.name;
	}

	public String getValue() {
		return this.value;
	}

	boolean isDefault() {
		return this.isDefault;
	}

	boolean isList() {
		return this.list;
	}

}
