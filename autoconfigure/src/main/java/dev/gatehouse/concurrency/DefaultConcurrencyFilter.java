package dev.gatehouse.concurrency;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

import dev.gatehouse.Stage;
import dev.gatehouse.concurrency.ConcurrencyLimits.Rule;
import dev.gatehouse.concurrency.ConcurrencyProperties.Priority;
import dev.gatehouse.concurrency.InFlightLimit.Permit;
import dev.gatehouse.internal.exchange.RequestTarget;
import dev.gatehouse.internal.problem.Problems;
import dev.gatehouse.internal.route.HealthProbes;
import dev.gatehouse.internal.route.ProtectingRules;
import dev.gatehouse.internal.stage.StageInfo;

final class DefaultConcurrencyFilter implements ConcurrencyFilter, StageInfo {

	private final ConcurrencyLimits limits;

	private final ProtectingRules<Rule> perClient;

	private final ProtectingRules<Rule> overall;

	private final HealthProbes probes;

	private final Problems problems;

	DefaultConcurrencyFilter(ConcurrencyLimits limits, HealthProbes probes, Problems problems) {
		this.limits = limits;
		this.perClient = limits.rules.protecting("per-client", "report-only");
		this.overall = limits.rules.protecting("limit", "report-only");
		this.probes = probes;
		this.problems = problems;
	}

	@Override
	public void doFilter(ServletRequest servletRequest, ServletResponse servletResponse, FilterChain chain)
			throws IOException, ServletException {
		HttpServletRequest request = (HttpServletRequest) servletRequest;
		HttpServletResponse response = (HttpServletResponse) servletResponse;
		RequestTarget target = RequestTarget.of(request);
		Map<InFlightLimit, Boolean> enforced = limitsFor(target);
		if (enforced.isEmpty()) {
			chain.doFilter(request, response);
			return;
		}
		Priority priority = priorityOf(target);
		RequestPermits held = new RequestPermits();
		for (Map.Entry<InFlightLimit, Boolean> entry : enforced.entrySet()) {
			InFlightLimit limit = entry.getKey();
			Permit permit = limit.tryAcquire(request, priority);
			if (permit != null) {
				held.add(permit);
			}
			else if (entry.getValue()) {
				held.end();
				limit.refused.increment();
				this.problems.send(request, response, limit.refusal(), Stage.CONCURRENCY);
				return;
			}
			else {
				limit.report();
			}
		}
		held.hold(request, response, chain);
	}

	/**
	 * The limits that hold, and whether each is enforced. Those on clients come first, so
	 * that a greedy one does not pass for overload.
	 */
	private Map<InFlightLimit, Boolean> limitsFor(RequestTarget target) {
		if (this.probes.matches(target)) {
			return Map.of();
		}
		Map<InFlightLimit, Boolean> limits = new LinkedHashMap<>(4);
		for (Rule rule : this.perClient.all(target)) {
			if (rule.clientLimit() != null) {
				limits.merge(rule.clientLimit(), !rule.reportOnly(), Boolean::logicalOr);
			}
		}
		for (Rule rule : this.overall.all(target)) {
			if (rule.bulkhead() != null) {
				limits.merge(rule.bulkhead(), !rule.reportOnly(), Boolean::logicalOr);
			}
		}
		return limits;
	}

	private Priority priorityOf(RequestTarget target) {
		Rule rule = this.limits.rules.get(target);
		return (rule != null) ? rule.priority() : Priority.NORMAL;
	}

	@Override
	public boolean isActive() {
		return !this.limits.bulkheads().isEmpty() || !this.limits.clientLimits().isEmpty();
	}

	@Override
	public String summary() {
		Rule rule = this.limits.rules.getGlobal();
		Bulkhead bulkhead = (rule != null) ? rule.bulkhead() : null;
		PerClientLimit clientLimit = (rule != null) ? rule.clientLimit() : null;
		return ((bulkhead != null) ? "limit " + bulkhead.setting() : "no global limit")
				+ ((clientLimit != null) ? ", " + clientLimit.limit + " per client" : "")
				+ ((rule != null && rule.reportOnly()) ? " (report only)" : "");
	}

	@Override
	public List<String> warnings() {
		return this.limits.warnings();
	}

	@Override
	public @Nullable Map<String, Object> explain(RequestTarget target) {
		Map<InFlightLimit, Boolean> enforced = limitsFor(target);
		Map<String, Object> values = new TreeMap<>();
		for (InFlightLimit limit : enforced.keySet()) {
			if (limit instanceof Bulkhead bulkhead) {
				values.merge("limit", bulkhead.setting(), (one, other) -> one + " and " + other);
			}
			else if (limit instanceof PerClientLimit clientLimit) {
				values.merge("perClient", clientLimit.limit, (one, other) -> Math.min((int) one, (int) other));
			}
		}
		values.put("priority", priorityOf(target).name().toLowerCase(Locale.ROOT));
		values.put("reportOnly", !enforced.containsValue(true));
		values.put("setBy", enforced.keySet().stream().map((limit) -> limit.property).toList());
		return enforced.isEmpty() ? null : values;
	}

}
