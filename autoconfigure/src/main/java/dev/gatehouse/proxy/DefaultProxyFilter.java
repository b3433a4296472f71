package dev.gatehouse.proxy;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

import org.springframework.web.util.WebUtils;

import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.exchange.RequestTarget;
import dev.gatehouse.internal.net.AddressRanges;
import dev.gatehouse.internal.net.IpAddress;
import dev.gatehouse.internal.route.PerRoute;
import dev.gatehouse.internal.stage.StageInfo;

final class DefaultProxyFilter implements ProxyFilter, StageInfo {

	private static final Logger logger = LoggerFactory.getLogger(DefaultProxyFilter.class);

	private static final String CLIENT_ATTRIBUTE = ForwardedHop.class.getName();

	private final PerRoute<TrustedProxies> proxies;

	private final BootForwarding boot;

	private final AtomicBoolean warned = new AtomicBoolean();

	DefaultProxyFilter(PerRoute<TrustedProxies> proxies, BootForwarding boot) {
		this.proxies = proxies;
		this.boot = boot;
	}

	@Override
	public void doFilter(ServletRequest servletRequest, ServletResponse response, FilterChain chain)
			throws IOException, ServletException {
		HttpServletRequest request = (HttpServletRequest) servletRequest;
		ForwardedHop client = (request.getDispatcherType() == DispatcherType.REQUEST) ? resolve(request)
				: recall(request);
		if (client == null) {
			chain.doFilter(request, response);
			return;
		}
		if (client.host() != null) {
			// Only the client knows for sure which scheme and host it asked for.
			Exchange.of(request).getServer().keepRedirectsRelative();
		}
		chain.doFilter(new ForwardedRequest(request, client), response);
	}

	private @Nullable ForwardedHop resolve(HttpServletRequest request) {
		TrustedProxies proxies = this.boot.isOn() ? null : this.proxies.get(request);
		if (proxies == null) {
			return null;
		}
		ForwardedHop client = proxies.resolve(request);
		if (client == null) {
			warnOfUntrustedProxy(request, proxies);
		}
		else {
			request.setAttribute(CLIENT_ATTRIBUTE, client);
		}
		return client;
	}

	/**
	 * The server starts an error dispatch, and some async ones, from its own request.
	 */
	private static @Nullable ForwardedHop recall(HttpServletRequest request) {
		return (WebUtils.getNativeRequest(request, ForwardedRequest.class) == null)
				? (ForwardedHop) request.getAttribute(CLIENT_ATTRIBUTE) : null;
	}

	private void warnOfUntrustedProxy(HttpServletRequest request, TrustedProxies proxies) {
		if (this.warned.get() || !proxies.isForwarded(request)) {
			return;
		}
		IpAddress peer = IpAddress.parse(request.getRemoteAddr());
		if (AddressRanges.INTERNAL.contains(peer) && this.warned.compareAndSet(false, true)) {
			logger.warn("A request from {} has forwarded headers, which are ignored because that address is not "
					+ "trusted. If it is your proxy, add it to gatehouse.proxy.trusted; until then all clients "
					+ "behind it share one address and one rate limit.", peer);
		}
	}

	@Override
	public String summary() {
		return this.boot.isOn() ? "left to Spring Boot (" + this.boot.strategy() + ")"
				: Objects.toString(this.proxies.getGlobal(), "");
	}

	@Override
	public List<String> warnings() {
		if (this.boot.strategy().equals("framework")) {
			return List.of(this.boot.key() + " is framework, which believes any client about its address. "
					+ "Use gatehouse.proxy.trusted instead, unless your proxy replaces forwarded headers.");
		}
		return this.proxies.values().stream().anyMatch(TrustedProxies::trustsEveryone)
				? List.of("gatehouse.proxy.trusted covers every address, so clients can choose their own.") : List.of();
	}

	@Override
	public @Nullable Map<String, Object> explain(RequestTarget target) {
		return this.boot.isOn() ? null : this.proxies.explain(target, TrustedProxies::describe);
	}

}
