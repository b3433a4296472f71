package dev.gatehouse.session;

import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;

import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletContext;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletRequestWrapper;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpServletResponseWrapper;
import jakarta.servlet.http.HttpSession;
import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpHeaders;

/**
 * Marks the session cookie {@code Secure} behind a proxy that ends TLS. The server goes
 * by its own connection, and sets the cookie past every response wrapper, so the header
 * is amended after each call that may have set it.
 */
final class SecureSessionFilter implements Filter {

	@Override
	public void doFilter(ServletRequest request, ServletResponse response, FilterChain chain)
			throws IOException, ServletException {
		if (!request.isSecure() || unwrap(request).isSecure()) {
			chain.doFilter(request, response);
			return;
		}
		SecuredResponse secured = new SecuredResponse((HttpServletResponse) response, request.getServletContext());
		// Jetty may have renewed the cookie before any filter.
		secured.amend();
		chain.doFilter(new SecuredRequest((HttpServletRequest) request, secured), secured);
	}

	private static ServletRequest unwrap(ServletRequest request) {
		while (request instanceof ServletRequestWrapper wrapper) {
			request = wrapper.getRequest();
		}
		return request;
	}

	private static final class SecuredRequest extends HttpServletRequestWrapper {

		private final SecuredResponse response;

		SecuredRequest(HttpServletRequest request, SecuredResponse response) {
			super(request);
			this.response = response;
		}

		@Override
		public HttpSession getSession() {
			HttpSession session = super.getSession();
			this.response.amend();
			return session;
		}

		@Override
		public @Nullable HttpSession getSession(boolean create) {
			return create ? getSession() : super.getSession(false);
		}

		@Override
		public String changeSessionId() {
			String id = super.changeSessionId();
			this.response.amend();
			return id;
		}

	}

	private static final class SecuredResponse extends HttpServletResponseWrapper {

		private final ServletContext context;

		SecuredResponse(HttpServletResponse response, ServletContext context) {
			super(response);
			this.context = context;
		}

		@Override
		public void reset() {
			// Jetty puts a new session's cookie back.
			super.reset();
			amend();
		}

		void amend() {
			if (!containsHeader(HttpHeaders.SET_COOKIE)) {
				return;
			}
			String prefix = SessionCookieDefaults.cookieName(this.context) + "=";
			List<String> lines = List.copyOf(getHeaders(HttpHeaders.SET_COOKIE));
			List<String> amended = lines.stream()
				.map((line) -> (line.startsWith(prefix) && !isSecure(line)) ? line + "; Secure" : line)
				.distinct()
				.toList();
			if (!amended.equals(lines)) {
				setHeader(HttpHeaders.SET_COOKIE, amended.get(0));
				amended.stream().skip(1).forEach((line) -> addHeader(HttpHeaders.SET_COOKIE, line));
			}
		}

		private static boolean isSecure(String line) {
			return Stream.of(line.split(";")).map(String::strip).anyMatch("Secure"::equalsIgnoreCase);
		}

	}

}
