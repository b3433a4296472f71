package dev.gatehouse.ratelimit;

import java.util.List;

import dev.gatehouse.Stage;

final class DefaultRateLimitFilter extends StageFilter implements RateLimitFilter {

	private final Policies policies;

	private final StoreChoice store;

	DefaultRateLimitFilter(Limiter limiter, StoreChoice store) {
		super(Stage.RATE_LIMIT, limiter);
		this.policies = limiter.policies();
		this.store = store;
	}

	@Override
	public String summary() {
		return super.summary() + ", in " + this.store.summary();
	}

	@Override
	public List<String> warnings() {
		return this.store.warnings(this.policies.prevailingMode());
	}

}
