package dev.gatehouse.ratelimit;

import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.stream.Collectors;

import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;

import org.springframework.beans.factory.BeanFactory;
import org.springframework.util.Assert;

import dev.gatehouse.internal.net.IpAddress;
import dev.gatehouse.ratelimit.ClientKeyPart.Kind;

/**
 * Tells a policy's clients apart, by one part or several. A key in the store is short and
 * holds no secret, and keys of different kinds cannot collide.
 */
final class ClientKeys {

	private final List<ClientKeyPart> parts;

	private final int ipv6Prefix;

	private final boolean needsUser;

	ClientKeys(List<String> texts, int ipv6Prefix, BeanFactory beans, InvalidPolicyReporter errors) {
		this.parts = (texts.isEmpty() ? List.of("") : texts).stream()
			.map((text) -> ClientKeyPart.parse(text, beans, errors))
			.toList();
		this.ipv6Prefix = ipv6Prefix;
		this.needsUser = count(Kind.USER) + count(Kind.BEAN) > 0;
		if (isGlobal() && this.parts.size() > 1) {
			throw errors.invalid("key", "global tells nobody apart.", "Use it alone, or leave it out.");
		}
		if (count(Kind.BEAN) > 1) {
			throw errors.invalid("key", "Only one resolver can pick the limit and the cost.", "Merge the beans.");
		}
	}

	private long count(Kind kind) {
		return this.parts.stream().filter((part) -> part.kind() == kind).count();
	}

	boolean isGlobal() {
		return count(Kind.GLOBAL) > 0;
	}

	boolean needsUser() {
		return this.needsUser;
	}

	/**
	 * The client that sent a request, or {@code null} if a resolver skips it.
	 */
	@Nullable Client identify(HttpServletRequest request) {
		String[] stored = new String[this.parts.size()];
		RateLimitKey terms = ClientKeyPart.NO_VALUE;
		for (int i = 0; i < stored.length; i++) {
			ClientKeyPart part = this.parts.get(i);
			RateLimitKey key = part.reader().resolve(request);
			if (key.isSkip()) {
				return null;
			}
			String value = key.value();
			boolean missing = value == null || value.isEmpty();
			stored[i] = (missing && part.kind() != Kind.GLOBAL) ? address(request.getRemoteAddr())
					: stored(part, String.valueOf(value));
			terms = (part.kind() == Kind.BEAN) ? key : terms;
		}
		return new Client(combine(stored), terms);
	}

	/**
	 * The store's key for the parts' values, which are joined by commas.
	 */
	String stored(String values) {
		String[] stored = values.split(",", this.parts.size());
		Assert.isTrue(stored.length == this.parts.size(), () -> "The key needs a value for each of " + this);
		Arrays.setAll(stored, (i) -> stored(this.parts.get(i), stored[i]));
		return combine(stored);
	}

	private String stored(ClientKeyPart part, String value) {
		return switch (part.kind()) {
			case GLOBAL -> "all";
			case USER -> "u:" + hash(value);
			case HEADER -> "h:" + hash(value);
			case BEAN -> "k:" + hash(value);
			case ADDRESS -> {
				Assert.isTrue(IpAddress.parse(value) != null, "The policy counts by address, but the key is not one");
				yield address(value);
			}
		};
	}

	private String address(@Nullable String text) {
		if (text != null && isDotted(text)) {
			return text;
		}
		IpAddress address = IpAddress.parse(text);
		if (address == null) {
			// A server that reads forwarded headers itself passes on whatever they held.
			return "a:" + hash(String.valueOf(text));
		}
		return address.isV4() ? address.toString() : address.prefix(this.ipv6Prefix) + "/" + this.ipv6Prefix;
	}

	/**
	 * Spares most requests the parsing and printing of their address.
	 */
	private static boolean isDotted(String text) {
		for (int i = 0; i < text.length(); i++) {
			char c = text.charAt(i);
			if (c != '.' && (c < '0' || c > '9')) {
				return false;
			}
		}
		return !text.isEmpty() && text.length() <= 15;
	}

	private static String combine(String[] stored) {
		return (stored.length == 1) ? stored[0] : "m:" + hash(String.join(",", stored));
	}

	/**
	 * The first 128 bits of the text's SHA-256, in 22 characters.
	 */
	static String hash(String text) {
		try {
			byte[] digest = MessageDigest.getInstance("SHA-256").digest(text.getBytes(StandardCharsets.UTF_8));
			return Base64.getUrlEncoder().withoutPadding().encodeToString(Arrays.copyOf(digest, 16));
		}
		catch (NoSuchAlgorithmException ex) {
			throw new IllegalStateException(ex);
		}
	}

	@Override
	public String toString() {
		return this.parts.stream().map(ClientKeyPart::text).collect(Collectors.joining(","));
	}

	/**
	 * A client.
	 *
	 * @param stored its key in the store
	 * @param terms holds its limit and the request's cost
	 */
	record Client(String stored, RateLimitKey terms) {

	}

}
