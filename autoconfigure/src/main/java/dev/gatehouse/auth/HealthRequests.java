package dev.gatehouse.auth;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.http.HttpServletRequest;

import org.springframework.boot.actuate.endpoint.web.WebServerNamespace;
import org.springframework.boot.security.autoconfigure.actuate.web.servlet.EndpointRequest;
import org.springframework.security.web.util.matcher.OrRequestMatcher;
import org.springframework.security.web.util.matcher.RequestMatcher;

/**
 * Matches what Spring Boot's own chain leaves open. It asks Actuator and does not go by
 * the path, which is the application's wherever the endpoint is not exposed.
 */
final class HealthRequests implements RequestMatcher {

	private final RequestMatcher endpoint = new OrRequestMatcher(EndpointRequest.to("health"),
			EndpointRequest.toAdditionalPaths(WebServerNamespace.SERVER, "health"),
			EndpointRequest.toAdditionalPaths(WebServerNamespace.MANAGEMENT, "health"));

	@Override
	public boolean matches(HttpServletRequest request) {
		return ("GET".equals(request.getMethod()) || "HEAD".equals(request.getMethod()))
				&& request.getDispatcherType() == DispatcherType.REQUEST && this.endpoint.matches(request);
	}

}
