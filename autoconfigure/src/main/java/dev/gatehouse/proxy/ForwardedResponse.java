package dev.gatehouse.proxy;

import java.io.IOException;
import java.util.regex.Pattern;

import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpServletResponseWrapper;

/**
 * Makes redirects absolute, since the server would use its own scheme and host for it.
 */
final class ForwardedResponse extends HttpServletResponseWrapper {

	private static final Pattern ABSOLUTE = Pattern.compile("[A-Za-z][A-Za-z0-9+.-]*:");

	private final ForwardedRequest request;

	ForwardedResponse(HttpServletResponse response, ForwardedRequest request) {
		super(response);
		this.request = request;
	}

	@Override
	public void sendRedirect(String location) throws IOException {
		super.sendRedirect(absolute(location));
	}

	@Override
	public void sendRedirect(String location, int status) throws IOException {
		super.sendRedirect(absolute(location), status);
	}

	@Override
	public void sendRedirect(String location, boolean clearBuffer) throws IOException {
		super.sendRedirect(absolute(location), clearBuffer);
	}

	@Override
	public void sendRedirect(String location, int status, boolean clearBuffer) throws IOException {
		super.sendRedirect(absolute(location), status, clearBuffer);
	}

	private String absolute(String location) {
		if (ABSOLUTE.matcher(location).lookingAt()) {
			return location;
		}
		if (location.startsWith("/")) {
			return (location.startsWith("//") ? this.request.getScheme() + ":" : this.request.getOrigin()) + location;
		}
		String uri = this.request.getRequestURI();
		boolean samePath = location.isEmpty() || location.startsWith("?") || location.startsWith("#");
		return this.request.getOrigin() + (samePath ? uri : uri.substring(0, uri.lastIndexOf('/') + 1)) + location;
	}

}
