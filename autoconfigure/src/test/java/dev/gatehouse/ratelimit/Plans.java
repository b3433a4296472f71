package dev.gatehouse.ratelimit;

import java.security.Principal;
import java.util.Map;

import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/**
 * Per-customer quotas, as the documentation shows them.
 */
@Configuration(proxyBeanMethods = false)
class Plans {

	@Bean
	RateLimitResolver plans() {
		Map<String, Long> limits = Map.of("acme", 10_000L);
		return (request) -> {
			Principal user = request.getUserPrincipal();
			if (user == null) {
				return RateLimitKey.of(null); // by address, with the policy's limit
			}
			if (user.getName().equals("monitoring")) {
				return RateLimitKey.skip();
			}
			return RateLimitKey.of(user.getName())
				.withLimit(limits.getOrDefault(user.getName(), 100L))
				.withCost(request.getMethod().equals("POST") ? 40 : 1);
		};
	}

}
