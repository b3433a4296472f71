package dev.gatehouse.ratelimit;

import dev.gatehouse.Stage;

final class DefaultRateLimitFilter extends StageFilter implements RateLimitFilter {

	DefaultRateLimitFilter(Limiter limiter) {
		super(Stage.RATE_LIMIT, limiter);
	}

}
