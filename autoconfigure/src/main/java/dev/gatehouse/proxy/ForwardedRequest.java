package dev.gatehouse.proxy;

import java.util.Objects;

import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;

import dev.gatehouse.internal.response.AsyncRequest;

/**
 * A request as the client sent it to the outermost trusted proxy.
 */
final class ForwardedRequest extends AsyncRequest {

	private final ForwardedHop client;

	private final @Nullable String address;

	ForwardedRequest(HttpServletRequest request, ForwardedHop client) {
		super(request);
		this.client = client;
		this.address = Objects.toString(client.address(), null);
	}

	@Override
	public String getRemoteAddr() {
		return (this.address != null) ? this.address : super.getRemoteAddr();
	}

	@Override
	public String getRemoteHost() {
		return (this.address != null) ? this.address : super.getRemoteHost();
	}

	@Override
	public int getRemotePort() {
		return (this.client.port() > 0) ? this.client.port() : super.getRemotePort();
	}

	@Override
	public String getScheme() {
		return (this.client.scheme() != null) ? this.client.scheme() : super.getScheme();
	}

	@Override
	public boolean isSecure() {
		return (this.client.scheme() != null) ? this.client.scheme().equals("https") : super.isSecure();
	}

	@Override
	public String getServerName() {
		return (this.client.host() != null) ? this.client.host().name() : super.getServerName();
	}

	@Override
	public int getServerPort() {
		HostAndPort host = this.client.host();
		return (host == null) ? super.getServerPort() : (host.port() > 0) ? host.port() : defaultPort();
	}

	@Override
	public StringBuffer getRequestURL() {
		return new StringBuffer(getOrigin()).append(getRequestURI());
	}

	String getOrigin() {
		int port = getServerPort();
		return getScheme() + "://" + getServerName() + ((port != defaultPort()) ? ":" + port : "");
	}

	private int defaultPort() {
		return isSecure() ? 443 : 80;
	}

}
