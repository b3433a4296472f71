package dev.gatehouse.auth;

import java.util.Collections;

import jakarta.servlet.http.Cookie;
import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpHeaders;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.AuthenticationException;
import org.springframework.security.oauth2.server.resource.authentication.BearerTokenAuthenticationToken;
import org.springframework.security.web.authentication.AuthenticationConverter;
import org.springframework.security.web.authentication.WebAuthenticationDetails;
import org.springframework.util.StringUtils;
import org.springframework.web.util.WebUtils;

import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.exchange.StageHeader;
import dev.gatehouse.internal.net.Origins;
import dev.gatehouse.internal.settings.Settings;

/**
 * Finds a request's token where Spring Security would, or else in the configured cookie.
 *
 * @param first reads the {@code Authorization} header, unless the application has its own
 * @param cookie the name of the cookie, if there is one
 */
record TokenSource(AuthenticationConverter first, @Nullable String cookie) implements AuthenticationConverter {

	private static final StageHeader VARY = StageHeader.inList(HttpHeaders.VARY, HttpHeaders.COOKIE);

	static TokenSource of(AuthenticationConverter first, @Nullable String cookie, Settings settings) {
		if (cookie != null && !StageHeader.isToken(cookie)) {
			throw settings.invalid("cookie", "This is not the name of a cookie.", "Use a name such as __Host-token.");
		}
		return new TokenSource(first, cookie);
	}

	@Override
	public @Nullable Authentication convert(HttpServletRequest request) {
		Authentication token = this.first.convert(request);
		String value = (token == null) ? cookieValue(request) : null;
		if (!StringUtils.hasText(value)) {
			return token;
		}
		BearerTokenAuthenticationToken fromCookie = new BearerTokenAuthenticationToken(value);
		fromCookie.setDetails(new WebAuthenticationDetails(request));
		return fromCookie;
	}

	private @Nullable String cookieValue(HttpServletRequest request) {
		Cookie found = (this.cookie != null) ? WebUtils.getCookie(request, this.cookie) : null;
		// A separate management port gets the cookie too, but has no csrf stage.
		if (found == null || (Exchange.find(request) == null && Origins.isFromAnotherOrigin(request))) {
			return null;
		}
		return found.getValue();
	}

	boolean hasTokenOutsideCookies(HttpServletRequest request) {
		try {
			return this.first.convert(request) instanceof BearerTokenAuthenticationToken token
					&& !isIn(HttpHeaders.COOKIE, token, request);
		}
		catch (AuthenticationException ex) {
			return false;
		}
	}

	static void keepPrivate(Authentication token, HttpServletRequest request) {
		Exchange exchange = Exchange.find(request);
		if (exchange != null && !isIn(HttpHeaders.AUTHORIZATION, token, request)) {
			exchange.getHeaders().add(CredentialScheme.PRIVATE);
			if (isIn(HttpHeaders.COOKIE, token, request)) {
				exchange.getHeaders().add(VARY);
			}
		}
	}

	private static boolean isIn(String header, Authentication token, HttpServletRequest request) {
		String text = String.valueOf(token.getCredentials());
		return Collections.list(request.getHeaders(header)).stream().anyMatch((line) -> line.contains(text));
	}

}
