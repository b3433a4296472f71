package dev.gatehouse.proxy;

import java.util.List;
import java.util.Map;

import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;

import dev.gatehouse.internal.exchange.StageHeader;
import dev.gatehouse.internal.net.AddressRanges;
import dev.gatehouse.internal.net.IpAddress;
import dev.gatehouse.internal.settings.Settings;

/**
 * Follows a request back through the proxies that are trusted, to the first peer that is
 * not.
 */
final class TrustedProxies {

	private static final String FORWARDED = "Forwarded";

	private static final String FORWARDED_FOR = "X-Forwarded-For";

	private final ProxyProperties properties;

	private final AddressRanges trusted;

	private final String header;

	private final boolean rfc7239;

	private final boolean cloudFront;

	TrustedProxies(ProxyProperties properties, Settings settings) {
		this.properties = properties;
		this.trusted = AddressRanges.parse(properties.trusted(), settings, "trusted");
		if (properties.hops() < 0 || properties.hops() > ForwardedSyntax.MAX_HOPS) {
			throw settings.invalid("hops", "This is not a likely number of proxies.",
					"Use a number from 0 to " + ForwardedSyntax.MAX_HOPS + ".");
		}
		if (properties.hops() > 0 && !this.trusted.isEmpty()) {
			throw settings.invalid("hops", "Proxies are trusted by address or by count, not both.",
					"Remove it, or empty " + settings.nameOf("trusted") + ".");
		}
		String header = properties.header().strip();
		if (!StageHeader.isToken(header)) {
			throw settings.invalid("header", "This is not the name of a header.",
					"Use x-forwarded, forwarded or a name such as X-Real-IP.");
		}
		this.header = header.equalsIgnoreCase("x-forwarded") ? FORWARDED_FOR : header;
		this.rfc7239 = header.equalsIgnoreCase(FORWARDED);
		this.cloudFront = header.equalsIgnoreCase("CloudFront-Viewer-Address");
	}

	boolean trustsAnyone() {
		return this.properties.hops() > 0 || !this.trusted.isEmpty();
	}

	boolean trustsEveryone() {
		return this.trusted.isUnbounded();
	}

	boolean isForwarded(HttpServletRequest request) {
		return request.getHeader(this.header) != null || (!this.rfc7239 && request.getHeader(FORWARDED) != null);
	}

	/**
	 * The request as the outermost trusted proxy received it.
	 * @return {@code null} if the peer is not trusted
	 */
	@Nullable ForwardedHop resolve(HttpServletRequest request) {
		if (!trustsAnyone() || !trusts(IpAddress.parse(request.getRemoteAddr()), 0)) {
			return null;
		}
		List<String> members = members(request, this.header);
		ForwardedHop client = ForwardedHop.UNKNOWN;
		int count = 0;
		while (count < members.size() && (count == 0 || trusts(client.address(), count))) {
			ForwardedHop hop = read(members.get(count++));
			// At junk, the last address that we could read stands.
			ForwardedHop known = (hop.address() != null) ? hop : client;
			client = new ForwardedHop(known.address(), known.port(),
					(hop.scheme() != null) ? hop.scheme() : client.scheme(),
					(hop.host() != null) ? hop.host() : client.host());
			if (hop.address() == null) {
				break;
			}
		}
		return this.rfc7239 ? withHost(client, client.scheme(), client.host(), -1, request)
				: withForwardedHeaders(client, count, request);
	}

	private ForwardedHop read(String member) {
		if (this.rfc7239) {
			return ForwardedSyntax.element(member);
		}
		// Its port is always there, and could pass for the last group of an IPv6 address.
		return this.cloudFront ? ForwardedHop.endingInPort(member)
				: ForwardedHop.of(ForwardedSyntax.unquote(member), null, null);
	}

	private ForwardedHop withForwardedHeaders(ForwardedHop client, int proxies, HttpServletRequest request) {
		List<String> schemes = members(request, "X-Forwarded-Proto");
		List<String> ports = members(request, "X-Forwarded-Port");
		String viewerScheme = this.cloudFront
				? ForwardedHop.parseScheme(request.getHeader("CloudFront-Forwarded-Proto")) : null;
		String scheme = (viewerScheme != null) ? viewerScheme : ForwardedHop.parseScheme(at(schemes, proxies));
		// A port counts only if the proxy that gave it was reached by the client's
		// scheme.
		String schemeOfPort = ForwardedHop.parseScheme(at(schemes, Math.min(proxies, ports.size())));
		int port = (schemeOfPort == null || schemeOfPort.equals(scheme)) ? HostAndPort.parsePort(at(ports, proxies))
				: -1;
		return withHost(client, scheme, HostAndPort.parse(at(members(request, "X-Forwarded-Host"), proxies)), port,
				request);
	}

	private static List<String> members(HttpServletRequest request, String header) {
		return ForwardedSyntax.members(request.getHeaders(header));
	}

	private boolean trusts(@Nullable IpAddress address, int hopsPassed) {
		return hopsPassed < this.properties.hops() || this.trusted.contains(address);
	}

	/**
	 * Proxies that append give one member each; those that overwrite leave one in all.
	 */
	private static @Nullable String at(List<String> members, int proxies) {
		return members.isEmpty() ? null : members.get(Math.min(Math.max(proxies, 1), members.size()) - 1);
	}

	private ForwardedHop withHost(ForwardedHop client, @Nullable String scheme, @Nullable HostAndPort forwardedHost,
			int forwardedPort, HttpServletRequest request) {
		HostAndPort host = this.properties.trustHost() ? forwardedHost : null;
		if (host == null && (scheme != null || forwardedPort > 0)) {
			// The server has filled in the default port of the wrong scheme.
			boolean defaultPort = request.getServerPort() == (request.isSecure() ? 443 : 80);
			host = new HostAndPort(request.getServerName(), defaultPort ? -1 : request.getServerPort());
		}
		// The default port of the other scheme is that of a proxy further in.
		int foreignPort = (scheme == null) ? 0 : scheme.equals("https") ? 80 : 443;
		if (host != null && host.port() == foreignPort) {
			host = new HostAndPort(host.name(), -1);
		}
		if (host != null && forwardedPort > 0 && forwardedPort != foreignPort
				&& (host.port() < 0 || !host.equals(forwardedHost))) {
			host = new HostAndPort(host.name(), forwardedPort);
		}
		return new ForwardedHop(client.address(), client.port(), scheme, host);
	}

	Map<String, Object> describe() {
		return Map.of("trusted", this.properties.trusted(), "hops", this.properties.hops(), "header", this.header);
	}

	@Override
	public String toString() {
		return !trustsAnyone() ? "trusts nobody" : "trusts " + (this.trusted.isEmpty()
				? this.properties.hops() + " hop(s)" : String.join(", ", this.properties.trusted()));
	}

}
