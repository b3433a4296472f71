package dev.gatehouse.compression;

import java.io.IOException;
import java.util.List;
import java.util.Map;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpHeaders;

import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.exchange.RequestTarget;
import dev.gatehouse.internal.exchange.StageHeader;
import dev.gatehouse.internal.response.BufferedResponse;
import dev.gatehouse.internal.route.PerRoute;
import dev.gatehouse.internal.stage.StageInfo;

final class DefaultCompressionFilter implements CompressionFilter, StageInfo {

	private static final StageHeader VARY = StageHeader.inList(HttpHeaders.VARY, HttpHeaders.ACCEPT_ENCODING);

	private final PerRoute<CompressionRules> rules;

	private final @Nullable Boolean serverCompression;

	DefaultCompressionFilter(PerRoute<CompressionRules> rules, @Nullable Boolean serverCompression) {
		this.rules = rules;
		this.serverCompression = serverCompression;
	}

	@Override
	public void doFilter(ServletRequest servletRequest, ServletResponse response, FilterChain chain)
			throws IOException, ServletException {
		if (servletRequest.getDispatcherType() != DispatcherType.REQUEST) {
			BufferedResponse.resume(CompressionHooks.class, servletRequest, response, chain);
			return;
		}
		HttpServletRequest request = (HttpServletRequest) servletRequest;
		Exchange exchange = Exchange.of(request);
		CompressionRules rules = this.rules.get(exchange.getTarget());
		if (rules != null) {
			exchange.getHeaders().add(VARY);
		}
		// A tag from a compressed GET may come back with any request, on any route.
		CompressedEtags tags = CompressedEtags.in(request);
		if (request.getHeader(HttpHeaders.ACCEPT_ENCODING) == null || "HEAD".equals(request.getMethod())) {
			rules = null;
		}
		if (rules == null && tags == null) {
			chain.doFilter(request, response);
			return;
		}
		HttpServletResponse plain = (HttpServletResponse) response;
		new BufferedResponse((tags != null) ? tags : request, plain, new CompressionHooks(request, plain, rules, tags))
			.filter(chain);
	}

	@Override
	public String summary() {
		CompressionRules rules = this.rules.getGlobal();
		return (rules != null) ? rules.summary() : "on some routes";
	}

	@Override
	public List<String> warnings() {
		if (this.serverCompression == null) {
			return List.of();
		}
		return List.of(this.serverCompression
				? "server.compression.enabled is true as well, so the server may compress what gatehouse.compression "
						+ "leaves alone, opt-outs included; switch one of them off."
				: "server.compression.enabled is false, but Gatehouse compresses responses itself; "
						+ "set gatehouse.compression.enabled to false to stop that, or remove the server's setting.");
	}

	@Override
	public @Nullable Map<String, Object> explain(RequestTarget target) {
		return this.rules.explain(target, CompressionRules::describe);
	}

}
