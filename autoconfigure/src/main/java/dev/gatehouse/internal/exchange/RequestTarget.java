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

	private @Nullable PathContainer path;

	private RequestTarget(String method, String uri, String contextPath) {
		this.method = method;
		this.uri = uri;
		this.contextPath = contextPath;
	}

	public static RequestTarget of(String method, String pathWithinContext) {
		return new RequestTarget(method, pathWithinContext, "");
	}

	/**
	 * The original path with the method as it stands now, which a filter may have
	 * changed.
	 */
	public static RequestTarget of(HttpServletRequest request) {
		Exchange exchange = Exchange.find(request);
		return (exchange != null) ? exchange.getTarget().withMethod(request.getMethod()) : from(request);
	}

	static RequestTarget from(HttpServletRequest request) {
		// A request that the server could not parse may lack any of these.
		return new RequestTarget(Objects.requireNonNullElse(request.getMethod(), "-"),
				Objects.requireNonNullElse(request.getRequestURI(), ""),
				Objects.requireNonNullElse(request.getContextPath(), ""));
	}

	public RequestTarget withMethod(@Nullable String method) {
		if (method == null || method.equals(this.method)) {
			return this;
		}
		RequestTarget target = new RequestTarget(method, this.uri, this.contextPath);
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
		try {
			return PathContainer.parsePath((this.uri.length() > start) ? this.uri.substring(start) : "/");
		}
		catch (IllegalArgumentException ex) {
			return NO_PATH;
		}
	}

}
