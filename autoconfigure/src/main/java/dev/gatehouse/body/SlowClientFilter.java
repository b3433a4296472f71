package dev.gatehouse.body;

import java.io.IOException;
import java.util.function.Function;

import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;

import dev.gatehouse.internal.body.ClientPace;
import dev.gatehouse.internal.body.ServerBodySource;

/**
 * Starts the clock for {@code min-rate}. It runs ahead of every stage, because a server
 * also waits for the body of a request that one of them has refused.
 */
record SlowClientFilter(Function<HttpServletRequest, @Nullable BodyRules> rules) implements Filter {

	@Override
	public void doFilter(ServletRequest servletRequest, ServletResponse response, FilterChain chain)
			throws IOException, ServletException {
		HttpServletRequest request = (HttpServletRequest) servletRequest;
		BodyRules rules = ServerBodySource.mayHaveBody(request) ? this.rules.apply(request) : null;
		if (rules != null && rules.minRate() != null) {
			if (rules.isReportOnly()) {
				request = new ReportOnlyPace(request, rules.minRate(), rules.settings()).wrap(request);
			}
			else {
				ClientPace.impose(request, rules.minRate());
			}
		}
		chain.doFilter(request, response);
	}

}
