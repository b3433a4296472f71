package dev.gatehouse.features;

import java.time.Duration;
import java.util.HexFormat;

import jakarta.servlet.http.Cookie;
import jakarta.servlet.http.HttpServletRequest;

import org.springframework.http.HttpHeaders;
import org.springframework.http.ResponseCookie;
import org.springframework.util.StringUtils;
import org.springframework.web.util.WebUtils;

import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.exchange.StageHeader;
import dev.gatehouse.internal.exchange.StageHeaders;

/**
 * The cookie by which an anonymous visitor keeps their variant. Its first value follows
 * from the address, so that parallel first requests agree and a client that keeps no
 * cookies does not flip between variants.
 */
record VisitorCookie(String name) {

	private static final Duration LIFETIME = Duration.ofDays(365);

	/**
	 * Read the cookie, and set it if there is none.
	 */
	String valueFor(String client, HttpServletRequest request) {
		Cookie sent = WebUtils.getCookie(request, this.name);
		if (sent != null && StringUtils.hasText(sent.getValue())) {
			return sent.getValue();
		}
		String value = HexFormat.of().formatHex(Rollout.sha256(client), 0, 16);
		Exchange exchange = Exchange.find(request);
		if (exchange != null) {
			setOnce(value, request, exchange.getHeaders());
		}
		return value;
	}

	/**
	 * As a stage's header the cookie outlasts a reset, and stays out of the cache.
	 */
	private void setOnce(String value, HttpServletRequest request, StageHeaders headers) {
		String contextPath = request.getServletContext().getContextPath();
		ResponseCookie cookie = ResponseCookie.from(this.name, value)
			.path(contextPath.isEmpty() ? "/" : contextPath)
			.maxAge(LIFETIME)
			.httpOnly(true)
			.secure(request.isSecure())
			.sameSite("Lax")
			.build();
		String issued = VisitorCookie.class.getName() + "." + this.name;
		synchronized (headers) {
			if (request.getAttribute(issued) == null) {
				request.setAttribute(issued, Boolean.TRUE);
				headers.add(StageHeader.inList(HttpHeaders.SET_COOKIE, cookie.toString()));
			}
		}
	}

}
