package dev.gatehouse.features;

import java.security.Principal;
import java.time.Clock;
import java.time.Instant;
import java.util.HexFormat;

import jakarta.servlet.http.HttpServletRequest;

import dev.gatehouse.internal.net.IpAddress;

/**
 * Whom a request counts as, and when. The stage fixes it, so that a request gets one
 * answer to its end, on any thread.
 *
 * @param id {@code user:} and the user's name, or {@code client:} and the address
 * @param time the instant at which ramps are read
 * @param anonymous whether there is no user
 */
record RolloutSubject(String id, Instant time, boolean anonymous) {

	private static final String ATTRIBUTE = RolloutSubject.class.getName();

	static RolloutSubject of(HttpServletRequest request, Clock clock) {
		return (request.getAttribute(ATTRIBUTE) instanceof RolloutSubject fixed) ? fixed : read(request, clock);
	}

	static void fix(HttpServletRequest request, Clock clock) {
		request.setAttribute(ATTRIBUTE, read(request, clock));
	}

	private static RolloutSubject read(HttpServletRequest request, Clock clock) {
		Principal user = request.getUserPrincipal();
		String id = (user != null) ? "user:" + user.getName() : "client:" + client(request.getRemoteAddr());
		return new RolloutSubject(id, clock.instant(), user == null);
	}

	private static String client(String remoteAddress) {
		IpAddress address = IpAddress.parse(remoteAddress);
		if (address == null) {
			return remoteAddress;
		}
		// A device changes the low half of its IPv6 address daily. The text is hashed, so
		// its form must never change.
		return address.isV4() ? address.toString() : HexFormat.of().toHexDigits(address.high());
	}

}
