package dev.gatehouse.bench.app;

import java.util.UUID;

import jakarta.servlet.Filter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;

import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Profile;
import org.springframework.core.annotation.Order;

/**
 * The usual hand-written filter for a request ID and a log line.
 */
@Configuration(proxyBeanMethods = false)
@Profile("logged")
class RequestLog {

	private static final Logger access = LoggerFactory.getLogger("access");

	@Bean
	@Order(-200)
	Filter requestLogFilter() {
		return (servletRequest, servletResponse, chain) -> {
			HttpServletRequest request = (HttpServletRequest) servletRequest;
			HttpServletResponse response = (HttpServletResponse) servletResponse;
			long start = System.nanoTime();
			String id = UUID.randomUUID().toString();
			response.setHeader("X-Request-Id", id);
			MDC.put("requestId", id);
			try {
				chain.doFilter(request, response);
			}
			finally {
				access.atInfo()
					.addKeyValue("method", request.getMethod())
					.addKeyValue("path", request.getRequestURI())
					.addKeyValue("status", response.getStatus())
					.addKeyValue("durationMs", (System.nanoTime() - start) / 1000 / 1000.0)
					.addKeyValue("clientAddress", request.getRemoteAddr())
					.addKeyValue("userAgent", request.getHeader("User-Agent"))
					.log("{} {} {}", request.getMethod(), request.getRequestURI(), response.getStatus());
				MDC.remove("requestId");
			}
		};
	}

}
