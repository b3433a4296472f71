package dev.gatehouse.internal.exchange;

/**
 * A response header that a stage sets, built at start-up where its value allows.
 */
public final class Header {

	private final String name;

	private final String value;

	private final boolean list;

	private Header(String name, String value, boolean list) {
		this.name = name;
		this.value = value;
		this.list = list;
	}

	/**
	 * A header that the application's own value replaces.
	 */
	public static Header of(String name, String value) {
		return new Header(name, value, false);
	}

	/**
	 * Members of a list, such as {@code Vary}, that stay beside the application's own.
	 */
	public static Header inList(String name, String members) {
		return new Header(name, members, true);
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

	public String getName() {
		return this.name;
	}

	public String getValue() {
		return this.value;
	}

	boolean isList() {
		return this.list;
	}

}
