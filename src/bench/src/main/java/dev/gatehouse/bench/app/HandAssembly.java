package dev.gatehouse.bench.app;

import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import io.github.bucket4j.Bucket;
import io.github.bucket4j.BucketConfiguration;
import io.github.bucket4j.ConsumptionProbe;
import io.github.bucket4j.distributed.ExpirationAfterWriteStrategy;
import io.github.bucket4j.distributed.proxy.ProxyManager;
import io.github.bucket4j.redis.lettuce.Bucket4jLettuce;
import io.lettuce.core.RedisClient;
import jakarta.servlet.Filter;
import jakarta.servlet.http.HttpServletResponse;

import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Profile;
import org.springframework.core.annotation.Order;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.annotation.web.configurers.AbstractHttpConfigurer;
import org.springframework.security.config.http.SessionCreationPolicy;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.web.cors.CorsConfiguration;
import org.springframework.web.cors.UrlBasedCorsConfigurationSource;

/**
 * The stack as it is usually put together by hand: Spring Security for headers and CORS,
 * a Bucket4j filter and the {@link RequestLog}.
 */
@Configuration(proxyBeanMethods = false)
@Profile("by-hand")
class HandAssembly {

	private static final long LIMIT = 1_000_000_000;

	private static final BucketConfiguration QUOTA = BucketConfiguration.builder()
		.addLimit((limit) -> limit.capacity(LIMIT).refillIntervally(LIMIT, Duration.ofMinutes(1)))
		.build();

	@Bean
	SecurityFilterChain security(HttpSecurity http) {
		CorsConfiguration cors = new CorsConfiguration().applyPermitDefaultValues();
		cors.setAllowedOrigins(List.of("https://app.example"));
		cors.setExposedHeaders(List.of("X-Request-Id", "RateLimit", "RateLimit-Policy", "Retry-After"));
		UrlBasedCorsConfigurationSource source = new UrlBasedCorsConfigurationSource();
		source.registerCorsConfiguration("/**", cors);
		return http.csrf(AbstractHttpConfigurer::disable)
			.sessionManagement((sessions) -> sessions.sessionCreationPolicy(SessionCreationPolicy.STATELESS))
			.cors((customizer) -> customizer.configurationSource(source))
			.headers((headers) -> headers.contentSecurityPolicy((csp) -> csp.policyDirectives("default-src 'self'"))
				.referrerPolicy(Customizer.withDefaults()))
			.authorizeHttpRequests((requests) -> requests.anyRequest().permitAll())
			.build();
	}

	@Bean
	@Order(-150)
	Filter rateLimit(Function<String, Bucket> buckets) {
		return (request, servletResponse, chain) -> {
			HttpServletResponse response = (HttpServletResponse) servletResponse;
			ConsumptionProbe probe = buckets.apply(request.getRemoteAddr()).tryConsumeAndReturnRemaining(1);
			response.setHeader("RateLimit-Policy", "\"default\";q=" + LIMIT + ";w=60");
			response.setHeader("RateLimit", "\"default\";r=" + probe.getRemainingTokens() + ";t="
					+ probe.getNanosToWaitForReset() / 1_000_000_000);
			if (probe.isConsumed()) {
				chain.doFilter(request, response);
			}
			else {
				response.sendError(429);
			}
		};
	}

	@Bean
	@Profile("!redis")
	Function<String, Bucket> localBuckets() {
		LoadingCache<String, Bucket> buckets = Caffeine.newBuilder()
			.maximumSize(100_000)
			.build((key) -> Bucket.builder().addLimit(QUOTA.getBandwidths()[0]).build());
		return buckets::get;
	}

	@Configuration(proxyBeanMethods = false)
	@Profile("by-hand & redis")
	static class OnRedis {

		@Bean
		Function<String, Bucket> redisBuckets(@Value("${spring.data.redis.port}") int port) {
			ProxyManager<byte[]> buckets = Bucket4jLettuce
				.casBasedBuilder(RedisClient.create("redis://127.0.0.1:" + port))
				.expirationAfterWrite(ExpirationAfterWriteStrategy.fixedTimeToLive(Duration.ofMinutes(2)))
				.build();
			return (key) -> buckets.getProxy(key.getBytes(StandardCharsets.UTF_8), () -> QUOTA);
		}

	}

}
