package dev.gatehouse.accesslog;

import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;

import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

import org.springframework.beans.factory.DisposableBean;

import dev.gatehouse.internal.StageInfo;
import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.exchange.RequestTarget;
import dev.gatehouse.internal.route.HealthProbes;
import dev.gatehouse.internal.route.PerRoute;

final class DefaultAccessLogFilter implements AccessLogFilter, StageInfo, DisposableBean {

	private static final Logger logger = LoggerFactory.getLogger(DefaultAccessLogFilter.class);

	private final PerRoute<AccessLogRules> rules;

	private final HealthProbes probes;

	private final Batches batches;

	private final Appenders appenders;

	DefaultAccessLogFilter(PerRoute<AccessLogRules> rules, HealthProbes probes, AccessLogProperties global) {
		this.appenders = Appenders.find(global.fastJson());
		this.batches = new Batches(global.batchDelay(), this.appenders);
		this.rules = rules;
		this.probes = probes;
	}

	@Override
	public void doFilter(ServletRequest request, ServletResponse response, FilterChain chain)
			throws IOException, ServletException {
		chain.doFilter(watch((HttpServletRequest) request), response);
	}

	private HttpServletRequest watch(HttpServletRequest request) {
		try {
			Exchange exchange = Exchange.of(request);
			AccessLogRules rules = this.rules.get(exchange.getTarget());
			if (rules == null || !PendingEntry.logger.isWarnEnabled()) {
				return request;
			}
			CapturedBody body = (rules.bodySize() > 0) ? CapturedBody.of(request, rules.bodySize()) : null;
			exchange.onComplete(new PendingEntry(request, exchange, rules, this.batches,
					this.probes.matches(exchange.getTarget()), body));
			return (body != null) ? new CapturingRequest(request, body) : request;
		}
		catch (RuntimeException ex) {
			logger.warn("A request will be missing from the access log", ex);
			return request;
		}
	}

	@Override
	public void destroy() {
		this.batches.close();
		this.appenders.restore();
	}

	@Override
	public String summary() {
		AccessLogRules global = this.rules.getGlobal();
		return (global == null) ? "" : global.format().name().toLowerCase(Locale.ROOT)
				+ ((global.sampleRate() < 1) ? ", sampled at " + global.sampleRate() : "");
	}

	@Override
	public List<String> warnings() {
		return this.rules.values().stream().anyMatch((rules) -> rules.bodySize() > 0) ? List
			.of("gatehouse.access-log.body.enabled puts request bodies in the log; only known credentials are redacted.")
				: List.of();
	}

	@Override
	public @Nullable Map<String, Object> explain(RequestTarget target) {
		return this.rules.explain(target, AccessLogRules::describe);
	}

}
