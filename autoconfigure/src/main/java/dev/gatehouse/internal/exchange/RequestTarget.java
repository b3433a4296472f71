package dev.gatehouse.internal.exchange;

import java.util.Objects;

import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;

import org.springframework.http.server.PathContainer;

/**
 * The method and path of a request. The path is parsed once, and only if someone asks.
 */
public final class RequestTarget {

	private static final PathContainer NO_PATH = PathContainer.parsePath("");

	private final String method;

	private final String uri;

	private final String contextPath;

	private final boolean trailingSlashTrimmed;

	private @Nullable PathContainer path;

	private RequestTarget(String method, String uri, String contextPath, boolean trailingSlashTrimmed) {
		this.trailingSlashTrimmed = trailingSlashTrimmed;
		this.method = method;
		this.uri = uri;
		this.contextPath = contextPath;
	}

	public static RequestTarget of(String method, String pathWithinContext) {
		return new RequestTarget(method, pathWithinContext, "", false);
	}

	/**
	 * The original path with the method as it stands now, which a filter may have
	 * changed.
	 */
	public static RequestTarget of(HttpServletRequest request) {
		Exchange exchange = Exchange.find(request);
		return (exchange != null) ? exchange.getTarget().withMethod(request.getMethod()) : from(request, false);
	}

	static RequestTarget from(HttpServletRequest request, boolean trailingSlashTrimmed) {
		// A request that the server could not parse may lack any of these.
		return new RequestTarget(Objects.requireNonNullElse(request.getMethod(), "-"),
				Objects.requireNonNullElse(request.getRequestURI(), ""),
				Objects.requireNonNullElse(request.getContextPath(), ""), trailingSlashTrimmed);
	}

	public RequestTarget withMethod(@Nullable String method) {
		if (method == null || method.equals(this.method)) {
			return this;
		}
		RequestTarget target = new RequestTarget(method, this.uri, this.contextPath, this.trailingSlashTrimmed);
		target.path = this.path;
		return target;
	}

	public String getMethod() {
		return this.method;
	}

	/**
	 * The path as it was sent, context path included.
	 */
	public String getUri() {
		return this.uri;
	}

	/**
	 * The method and path, fit for a log. Path parameters can hold a session ID.
	 */
	public String toLogText() {
		return this.method + " " + this.uri.replaceAll(";[^/]*", "").replaceAll("\\p{Cntrl}", "?");
	}

	public String getContextPath() {
		return this.contextPath;
	}

	/**
	 * The path within the context, parsed as Spring MVC parses it. Empty if it cannot be.
	 */
	public PathContainer getPath() {
		PathContainer path = this.path;
		if (path == null) {
			path = parse();
			this.path = path;
		}
		return path;
	}

	public boolean isParsable() {
		return getPath() != NO_PATH;
	}

	private PathContainer parse() {
		int start = this.contextPath.length();
		if (!this.uri.startsWith(this.contextPath) || (this.uri.length() > start && this.uri.charAt(start) != '/')) {
			return NO_PATH;
		}
		int end = this.uri.length() - ((this.trailingSlashTrimmed && this.uri.endsWith("/")) ? 1 : 0);
		try {
			return PathContainer.parsePath((end > start) ? this.uri.substring(start, end) : "/");
		}
		catch (IllegalArgumentException ex) {
			return NO_PATH;
		}
	}

}
