package dev.gatehouse.cache;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.security.Principal;
import java.time.Instant;
import java.util.HexFormat;
import java.util.Map;

import jakarta.servlet.Filter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

import org.springframework.context.annotation.Bean;
import org.springframework.core.io.ClassPathResource;
import org.springframework.http.ResponseEntity;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PutMapping;
import org.springframework.web.bind.annotation.RestController;

import dev.gatehouse.testing.Call;
import dev.gatehouse.testing.RedisNode;
import dev.gatehouse.testing.Reply;
import dev.gatehouse.testing.Server;
import dev.gatehouse.testing.TestApp;
import dev.gatehouse.testing.TestRedis;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * Serves what release 0.1.0 wrote to a real Redis. Its handlers' bodies began with
 * "stored", and those here begin with "live". The file must never be rewritten.
 */
class StoredFormatTests {

	private static final Instant WRITTEN = Instant.parse("2026-12-20T09:00:00Z");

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
				  routes:
				    shared: { paths: ["/plain/**", "/varied", "/brief"], cache.ttl: 10m }
				    own: { paths: ["/own"], cache: { ttl: 10m, per-user: true } }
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
		load("redis-0.1.0.txt", redis);
	}

	static void load(String file, RedisNode redis) throws IOException {
		redis.call((jedis) -> jedis.flushAll());
		new ClassPathResource(file, StoredFormatTests.class).getContentAsString(StandardCharsets.UTF_8)
			.lines()
			.filter((line) -> !line.startsWith("#"))
			.map((line) -> line.split(" "))
			.forEach((row) -> redis.call((jedis) -> (row.length == 2) ? jedis.set(row[0], row[1])
					: jedis.hset(row[0].getBytes(), Map.of("generation".getBytes(), row[1].getBytes(),
							"response".getBytes(), HexFormat.of().parseHex(row[2])))));
	}

	@Test
	void plainEntryIsServedWhole() {
		Reply hit = get("/plain/caf%C3%A9?page=2").header("Accept-Language", "fr").send();
		assertThat(hit.body()).isEqualTo("stored caf\u00e9");
		assertThat(hit.header("Content-Type")).isEqualTo("text/plain;charset=UTF-8");
		assertThat(hit.lines("Link")).containsExactly("</a>; rel=prev", "</c>; rel=next");
		assertThat(hit.header("Age")).isEqualTo("42");
		assertThat(hit.header("Cache-Status")).isEqualTo("gatehouse; hit; ttl=558");
		assertThat(get("/plain/caf%C3%A9?page=2").header("Accept-Language", "fr")
			.header("If-None-Match", hit.header("ETag"))
			.send()
			.status()).isEqualTo(304);
	}

	@Test
	void variantsAreFoundThroughTheirSignpost() {
		assertThat(get("/varied").header("User-Agent", "one").send().body()).isEqualTo("stored for one");
		assertThat(get("/varied").header("User-Agent", "two").send().body()).isEqualTo("stored for two");
		assertThat(get("/varied").header("User-Agent", "three").send().body()).isEqualTo("live");
	}

	@Test
	void usersGetTheirOwnEntries() {
		assertThat(get("/own").header("Authorization", "ann").send().body()).isEqualTo("stored for ann");
		assertThat(get("/own").header("Cookie", "user=bob").send().body()).isEqualTo("stored for user=bob");
		assertThat(get("/own").header("Authorization", "eve").send().body()).isEqualTo("live");
	}

	@Test
	void entryIsServedOnlyWhileItsOwnHeadersAllow() {
		assertThat(get("/brief?seconds=60").send().header("Cache-Status")).isEqualTo("gatehouse; hit; ttl=18");
		assertThat(get("/brief?seconds=30").send().body()).isEqualTo("live");
	}

	@Test
	void writeEndsTheStoredGeneration() {
		app.request("PUT", "/varied").send();
		assertThat(get("/varied").header("User-Agent", "one").send().body()).isEqualTo("live");
	}

	private static Call get(String path) {
		return app.get(path).header("Host", "shop.example");
	}

	@RestController
	static class Handlers {

		@GetMapping({ "/plain/**", "/own", "/brief" })
		String plain() {
			return "live";
		}

		@GetMapping("/varied")
		ResponseEntity<String> varied() {
			return ResponseEntity.ok().varyBy("User-Agent").body("live");
		}

		@PutMapping("/varied")
		void write() {
		}

		@Bean
		Filter signIn() {
			return (request, response, chain) -> chain
				.doFilter(new HttpServletRequestWrapper((HttpServletRequest) request) {

					@Override
					public Principal getUserPrincipal() {
						String name = getHeader("Authorization");
						return (name != null) ? new TestingAuthenticationToken(name, "", "ROLE_B", "ROLE_A") : null;
					}

				}, response);
		}

	}

}
