package dev.gatehouse.proxy;

import org.jspecify.annotations.Nullable;

import dev.gatehouse.internal.net.IpAddress;

/**
 * What one proxy says of the request that it received. Anything malformed is absent.
 *
 * @param address who sent it
 * @param port the sender's port, or -1
 * @param scheme {@code http} or {@code https}
 * @param host the host that it asked for
 */
record ForwardedHop(@Nullable IpAddress address, int port, @Nullable String scheme, @Nullable HostAndPort host) {

	static final ForwardedHop UNKNOWN = new ForwardedHop(null, -1, null, null);

	static ForwardedHop of(@Nullable String node, @Nullable String scheme, @Nullable String host) {
		IpAddress address = IpAddress.parse(node);
		ForwardedHop sender = (address != null || node == null) ? new ForwardedHop(address, -1, null, null)
				: endingInPort(node);
		return new ForwardedHop(sender.address, sender.port, parseScheme(scheme), HostAndPort.parse(host));
	}

	/**
	 * Read an address and a port. Some proxies put no brackets around an IPv6 address.
	 */
	static ForwardedHop endingInPort(String node) {
		int colon = node.lastIndexOf(':');
		int port = HostAndPort.parsePort(node.substring(colon + 1));
		// RFC 7239 lets a proxy hide the port behind an underscore.
		IpAddress address = (colon > 0 && (port > 0 || node.startsWith("_", colon + 1)))
				? IpAddress.parse(node.substring(0, colon)) : null;
		return (address != null) ? new ForwardedHop(address, port, null, null) : UNKNOWN;
	}

	static @Nullable String parseScheme(@Nullable String scheme) {
		if ("https".equalsIgnoreCase(scheme) || "wss".equalsIgnoreCase(scheme)) {
			return "https";
		}
		return ("http".equalsIgnoreCase(scheme) || "ws".equalsIgnoreCase(scheme)) ? "http" : null;
	}

}
