package dev.gatehouse.internal.exchange;

import java.io.IOException;
import java.util.function.Consumer;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.FilterConfig;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;

import org.springframework.web.filter.UrlHandlerFilter;
import org.springframework.web.servlet.HandlerMapping;

import dev.gatehouse.internal.server.EmbeddedServer;
import dev.gatehouse.internal.server.ServerExchange;

/**
 * Opens the {@link Exchange} ahead of the first stage.
 */
final class ExchangeFilter implements Filter {

	private final Consumer<Exchange> traceReader;

	private boolean trailingSlashTrimmed;

	ExchangeFilter(Consumer<Exchange> traceReader, boolean trimmedByMiddleware) {
		this.traceReader = traceReader;
		this.trailingSlashTrimmed = trimmedByMiddleware;
	}

	@Override
	public void init(FilterConfig config) {
		// That filter takes /login/ to the handler of /login, so the rules must follow.
		this.trailingSlashTrimmed |= config.getServletContext()
			.getFilterRegistrations()
			.values()
			.stream()
			.anyMatch((filter) -> UrlHandlerFilter.class.getName().equals(filter.getClassName()));
	}

	@Override
	public void doFilter(ServletRequest servletRequest, ServletResponse servletResponse, FilterChain chain)
			throws IOException, ServletException {
		HttpServletRequest request = (HttpServletRequest) servletRequest;
		HttpServletResponse response = (HttpServletResponse) servletResponse;
		boolean first = request.getDispatcherType() == DispatcherType.REQUEST;
		// MockMvc lets a test send one request object twice, so a first dispatch never
		// looks.
		Exchange exchange = first ? null : Exchange.find(request);
		if (exchange == null) {
			exchange = open(request, response);
		}
		else if (request.getDispatcherType() == DispatcherType.ERROR) {
			exchange.getHeaders().restore();
		}
		boolean failed = true;
		try {
			chain.doFilter(request, response);
			failed = false;
		}
		finally {
			if (first
					&& request.getAttribute(HandlerMapping.BEST_MATCHING_PATTERN_ATTRIBUTE) instanceof String pattern) {
				exchange.setHandlerPattern(pattern);
			}
			if (!exchange.isCompletedByServer()) {
				ServletCompletion.afterDispatch(exchange, request, response, failed);
			}
			else if (first && request.isAsyncStarted()) {
				exchange.getServer().wentAsync();
			}
		}
	}

	private Exchange open(HttpServletRequest request, HttpServletResponse response) {
		ServerExchange server = locate(request);
		Exchange exchange = new Exchange(request, RequestTarget.from(request, this.trailingSlashTrimmed), response,
				server);
		server.watch(exchange::complete);
		this.traceReader.accept(exchange);
		return exchange;
	}

	private static ServerExchange locate(ServletRequest request) {
		for (EmbeddedServer candidate : EmbeddedServer.present()) {
			ServerExchange server = candidate.exchange(request);
			if (server != null) {
				return server;
			}
		}
		return ServerExchange.GENERIC;
	}

}
