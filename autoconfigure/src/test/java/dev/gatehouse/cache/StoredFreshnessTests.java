package dev.gatehouse.cache;

import java.io.IOException;
import java.time.Instant;

import jakarta.servlet.Filter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

import org.springframework.context.annotation.Bean;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

import dev.gatehouse.testing.Call;
import dev.gatehouse.testing.RedisNode;
import dev.gatehouse.testing.Reply;
import dev.gatehouse.testing.Server;
import dev.gatehouse.testing.TestApp;
import dev.gatehouse.testing.TestRedis;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * Serves what release 0.2.0 wrote to a real Redis. The encoding is that of 0.1.0, but its
 * entries also carry an age and a length, and vary by what filters name. Its handlers'
 * bodies began with "stored", and the one here is "live". The file must never be
 * rewritten.
 */
class StoredFreshnessTests {

	private static final Instant WRITTEN = Instant.parse("2026-12-21T09:00:00Z");

	private static RedisNode redis;

	private static TestApp app;

	@BeforeAll
	static void start() {
		redis = TestRedis.standalone();
		app = redis.connect(TestApp.on(Server.TOMCAT)).with(Handlers.class).yaml("""
				spring.application.name: shop
				gatehouse:
				  redis.timeout: 30s
				  cache.store: redis
				  routes.all: { paths: ["/*"], cache.ttl: 10m }
				""").start();
		app.bean(SharedCacheState.class).setClock(() -> WRITTEN.plusSeconds(42));
	}

	@AfterAll
	static void stop() {
		app.close();
		redis.close();
	}

	@BeforeEach
	void load() throws IOException {
		StoredFormatTests.load("redis-0.2.0.txt", redis);
	}

	/**
	 * The handler said {@code max-age=100} and {@code Age: 20}, and took seven seconds.
	 */
	@Test
	void ageIncludesWhatTheHandlerGaveAndTook() {
		Reply hit = get("/slow").send();
		assertThat(hit.body()).isEqualTo("stored slowly");
		assertThat(hit.lines("Age")).containsExactly("69");
		assertThat(hit.header("Cache-Status")).isEqualTo("gatehouse; hit; ttl=31");
	}

	@Test
	void handlersDateAndExpiresGiveAgeAndLifetime() {
		Reply hit = get("/dated").send();
		assertThat(hit.body()).isEqualTo("stored with dates");
		assertThat(hit.lines("Date")).containsExactly("Mon, 21 Dec 2026 08:59:50 GMT");
		assertThat(hit.header("Age")).isEqualTo("52");
		assertThat(hit.header("Cache-Status")).isEqualTo("gatehouse; hit; ttl=78");
	}

	@Test
	void declaredLengthAndRemovedHeaderAreReplayed() {
		Reply hit = get("/sized").send();
		assertThat(hit.body()).isEqualTo("stored bytes");
		assertThat(hit.header("Content-Length")).isEqualTo("12");
		assertThat(hit.lines("X-Draft")).isEmpty();
	}

	@Test
	void variantsByWhatAFilterNamedAheadOfTheHandlerAreFound() {
		assertThat(get("/early").header("Referer", "one").send().body()).isEqualTo("stored for one");
		assertThat(get("/early").header("Referer", "two").send().body()).isEqualTo("stored for two");
		assertThat(get("/early").header("Referer", "three").send().body()).isEqualTo("live");
	}

	@Test
	void variantsByWhatAFilterNamedAfterTheHandlerAreFound() {
		assertThat(get("/late").header("User-Agent", "one").send().body()).isEqualTo("stored for one");
		assertThat(get("/late").header("User-Agent", "two").send().body()).isEqualTo("stored for two");
		assertThat(get("/late").header("User-Agent", "three").send().body()).isEqualTo("live");
	}

	private static Call get(String path) {
		return app.get(path).header("Host", "shop.example");
	}

	@RestController
	static class Handlers {

		@GetMapping("/*")
		String any() {
			return "live";
		}

		@Bean
		Filter varying() {
			return (request, response, chain) -> {
				String path = ((HttpServletRequest) request).getRequestURI();
				if (path.equals("/early")) {
					((HttpServletResponse) response).addHeader("Vary", "Referer");
				}
				chain.doFilter(request, response);
				if (path.equals("/late")) {
					((HttpServletResponse) response).addHeader("Vary", "User-Agent");
				}
			};
		}

	}

}
