package dev.gatehouse.auth;

import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpServletResponseWrapper;
import org.jspecify.annotations.Nullable;

import org.springframework.web.util.WebUtils;

import dev.gatehouse.internal.exchange.Exchange;

/**
 * The response as one pass through a chain sees it. It knows whether the chain or the
 * application is answering, and holds back the chain's bare refusals.
 */
final class ChainResponse extends HttpServletResponseWrapper {

	private static final Set<String> SECURITY_HEADERS = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);

	static {
		SECURITY_HEADERS.addAll(List.of("Content-Security-Policy", "Content-Security-Policy-Report-Only",
				"Strict-Transport-Security", "Cross-Origin-Opener-Policy", "Cross-Origin-Resource-Policy",
				"Cross-Origin-Embedder-Policy", "Origin-Agent-Cluster", "Referrer-Policy", "Permissions-Policy",
				"X-Content-Type-Options", "X-DNS-Prefetch-Control", "X-Download-Options", "X-Frame-Options",
				"X-Permitted-Cross-Domain-Policies", "X-XSS-Protection"));
	}

	private final @Nullable Exchange exchange;

	private boolean admitted;

	private boolean pastCsrf;

	private boolean written;

	private boolean errorSent;

	private @Nullable RuntimeException denial;

	ChainResponse(HttpServletResponse response, @Nullable Exchange exchange) {
		super(response);
		this.exchange = exchange;
	}

	/**
	 * The innermost pass's response, unless a filter has swapped the response for
	 * another.
	 */
	static @Nullable ChainResponse find(ServletResponse response) {
		return WebUtils.getNativeResponse(response, ChainResponse.class);
	}

	void admit() {
		this.admitted = true;
	}

	void deny(RuntimeException denial) {
		this.admitted = false;
		this.written = false;
		this.denial = denial;
	}

	void passCsrf() {
		this.pastCsrf = true;
	}

	boolean isAdmitted() {
		return this.admitted;
	}

	boolean isPastCsrf() {
		return this.pastCsrf;
	}

	boolean isErrorSent() {
		return this.errorSent;
	}

	boolean hasBody() {
		return this.written || isCommitted();
	}

	@Nullable RuntimeException getDenial() {
		return this.denial;
	}

	@Override
	public void sendError(int status) throws IOException {
		if (!holdBack(status)) {
			super.sendError(status);
		}
	}

	@Override
	public void sendError(int status, @Nullable String message) throws IOException {
		if (!holdBack(status)) {
			super.sendError(status, message);
		}
	}

	private boolean holdBack(int status) {
		if (this.admitted || hasBody() || (status != SC_UNAUTHORIZED && status != SC_FORBIDDEN)) {
			return false;
		}
		setStatus(status);
		this.errorSent = true;
		return true;
	}

	@Override
	public ServletOutputStream getOutputStream() throws IOException {
		this.written = true;
		return super.getOutputStream();
	}

	@Override
	public PrintWriter getWriter() throws IOException {
		this.written = true;
		return super.getWriter();
	}

	/**
	 * Spring Security's writers keep a header that is already set. The headers stage's
	 * values are only defaults, so they do not count.
	 */
	@Override
	public boolean containsHeader(String name) {
		return super.containsHeader(name) && !(this.exchange != null && SECURITY_HEADERS.contains(name)
				&& this.exchange.getHeaders().contains(name, getHeader(name)));
	}

}
