package dev.gatehouse.ratelimit;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

import dev.gatehouse.Stage;
import dev.gatehouse.internal.StageInfo;
import dev.gatehouse.internal.exchange.RequestTarget;

/**
 * What the filters of the two stages share.
 */
abstract class StageFilter implements Filter, StageInfo {

	private final Stage stage;

	private final Limiter limiter;

	StageFilter(Stage stage, Limiter limiter) {
		this.stage = stage;
		this.limiter = limiter;
	}

	@Override
	public void doFilter(ServletRequest request, ServletResponse response, FilterChain chain)
			throws IOException, ServletException {
		this.limiter.filter(this.stage, (HttpServletRequest) request, (HttpServletResponse) response, chain);
	}

	@Override
	public String summary() {
		List<Policy> policies = own(this.limiter.policies().all());
		String first = policies.stream().limit(3).map(Policy::summary).collect(Collectors.joining(", "));
		return policies.isEmpty() ? "no policies"
				: first + ((policies.size() > 3) ? " and " + (policies.size() - 3) + " more" : "");
	}

	@Override
	public @Nullable Map<String, Object> explain(RequestTarget target) {
		Policies policies = this.limiter.policies();
		PolicySet set = policies.sets().get(target);
		List<Policy> matching = (set != null) ? own(policies.matching(set, target)) : List.of();
		return matching.isEmpty() ? null : policies.sets()
			.explain(target, (same) -> Map.of("policies", matching.stream().map(Policy::explain).toList()));
	}

	private List<Policy> own(List<Policy> policies) {
		boolean late = this.stage == Stage.USER_RATE_LIMIT;
		return policies.stream().filter((policy) -> policy.keys().needsUser() == late).toList();
	}

}
