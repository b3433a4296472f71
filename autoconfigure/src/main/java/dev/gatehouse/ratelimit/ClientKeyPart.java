package dev.gatehouse.ratelimit;

import java.security.Principal;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Supplier;

import jakarta.servlet.http.HttpServletRequest;

import org.springframework.beans.factory.BeanFactory;
import org.springframework.util.function.SingletonSupplier;

import dev.gatehouse.internal.exchange.StageHeader;

/**
 * One thing that identifies a client.
 *
 * @param text the part as it was written
 * @param kind where its value comes from
 * @param reader gives its value, which is {@code null} where the address stands in
 */
record ClientKeyPart(String text, Kind kind, RateLimitResolver reader) {

	static final RateLimitKey NO_VALUE = RateLimitKey.of(null);

	static ClientKeyPart parse(String text, BeanFactory beans, InvalidPolicyReporter errors) {
		String[] parts = text.split(":", 2);
		String name = (parts.length > 1) ? parts[1].strip() : "";
		String form = parts[0].strip().toLowerCase(Locale.ROOT) + ((parts.length > 1) ? ":" : "");
		return switch (form) {
			case "ip" -> new ClientKeyPart(form, Kind.ADDRESS, (request) -> NO_VALUE);
			case "global" -> new ClientKeyPart(form, Kind.GLOBAL, (request) -> NO_VALUE);
			case "user" -> new ClientKeyPart(form, Kind.USER, ClientKeyPart::user);
			case "header:" -> new ClientKeyPart(form + name, Kind.HEADER, header(name, errors));
			case "bean:" -> new ClientKeyPart(form + name, Kind.BEAN, resolver(name, beans, errors));
			default -> throw errors.invalid("key", "This is not a kind of key.",
					"Use ip, user, global, header:<Name> or bean:<name>.");
		};
	}

	private static RateLimitKey user(HttpServletRequest request) {
		Principal user = request.getUserPrincipal();
		return RateLimitKey.of((user != null) ? user.getName() : null);
	}

	private static RateLimitResolver header(String name, InvalidPolicyReporter errors) {
		if (!StageHeader.isToken(name)) {
			throw errors.invalid("key", "This does not name a header.", "Write it as header:X-API-Key.");
		}
		return (request) -> RateLimitKey.of(request.getHeader(name));
	}

	private static RateLimitResolver resolver(String name, BeanFactory beans, InvalidPolicyReporter errors) {
		if (!beans.containsBean(name) || !beans.isTypeMatch(name, RateLimitResolver.class)) {
			throw errors.invalid("key", "There is no RateLimitResolver bean named '" + name + "'.",
					"Declare one, or correct the name.");
		}
		Supplier<RateLimitResolver> resolver = SingletonSupplier.of(() -> beans.getBean(name, RateLimitResolver.class));
		String noAnswer = "RateLimitResolver '" + name
				+ "' returned null. Return RateLimitKey.skip() to skip a request.";
		return (request) -> Objects.requireNonNull(resolver.get().resolve(request), noAnswer);
	}

	enum Kind {

		ADDRESS, GLOBAL, USER, HEADER, BEAN

	}

}
