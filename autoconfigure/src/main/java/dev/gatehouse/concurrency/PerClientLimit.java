package dev.gatehouse.concurrency;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;

import dev.gatehouse.ProblemException;
import dev.gatehouse.concurrency.ConcurrencyProperties.Priority;
import dev.gatehouse.concurrency.InFlightLimit.Permit;
import dev.gatehouse.internal.net.IpAddress;

/**
 * Bounds the requests in flight from each address. It remembers only clients that have
 * any.
 */
final class PerClientLimit extends InFlightLimit {

	/** One customer's network, as for rate limits. */
	private static final int IPV6_PREFIX = 56;

	private final Map<String, Integer> inFlight = new ConcurrentHashMap<>();

	final int limit;

	PerClientLimit(String property, int limit) {
		super(property);
		this.limit = limit;
	}

	@Override
	@Nullable Permit tryAcquire(HttpServletRequest request, Priority priority) {
		String client = clientOf(String.valueOf(request.getRemoteAddr()));
		boolean[] entered = new boolean[1];
		this.inFlight.compute(client, (same, count) -> {
			entered[0] = count == null || count < this.limit;
			return (count == null) ? 1 : Math.min(count + 1, this.limit);
		});
		return entered[0]
				? () -> this.inFlight.computeIfPresent(client, (same, count) -> (count > 1) ? count - 1 : null) : null;
	}

	private static String clientOf(String text) {
		IpAddress address = text.contains(":") ? IpAddress.parse(text) : null;
		return (address == null) ? text : String.valueOf(address.isV4() ? address : address.prefix(IPV6_PREFIX));
	}

	@Override
	ProblemException refusal() {
		return new ProblemException(HttpStatus.TOO_MANY_REQUESTS, "TOO_MANY_IN_FLIGHT",
				"No more than " + this.limit + " of a client's requests are handled at once.")
			.withHeader(HttpHeaders.RETRY_AFTER, "1");
	}

}
