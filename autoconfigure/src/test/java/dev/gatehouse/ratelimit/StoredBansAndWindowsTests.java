package dev.gatehouse.ratelimit;

import java.io.IOException;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

import org.springframework.core.io.ClassPathResource;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

import dev.gatehouse.testing.Call;
import dev.gatehouse.testing.RedisNode;
import dev.gatehouse.testing.Reply;
import dev.gatehouse.testing.Server;
import dev.gatehouse.testing.TestApp;
import dev.gatehouse.testing.TestRedis;

import static dev.gatehouse.ratelimit.Handlers.left;
import static org.assertj.core.api.Assertions.assertThat;

/**
 * What release 0.2.0 added to Redis must still count: bans, sliding windows, keys of
 * several parts and a handler's further annotations. It ran this application and was sent
 * each of {@link #counted} and {@link #banned} three times, and a minute later
 * {@code /sliding} twice more. Never rewrite the file. The names of this class,
 * {@link Reports} and its methods are part of the keys.
 */
class StoredBansAndWindowsTests {

	private static final Pattern MICROSECONDS = Pattern.compile("(?<= )\\d{16}");

	private static RedisNode redis;

	private static TestApp app;

	@BeforeAll
	static void start() {
		redis = TestRedis.standalone();
		app = redis.connect(TestApp.on(Server.TOMCAT))
			.with(Handlers.class, Plans.class, Reports.class)
			.yaml("""
					spring.application.name: shop
					gatehouse:
					  access-log.enabled: false
					  proxy.trusted: [loopback]
					  redis.timeout: 30s
					  rate-limit:
					    store: redis
					    policies:
					      default.enabled: false
					      sliding: { paths: ["/sliding/**"], limit: 10, window: 20m, refill: sliding }
					      pair: { paths: ["/pair"], limit: 10, window: 30d, key: [ip, user] }
					      reversed: { paths: ["/reversed"], limit: 10, window: 30d, key: [user, ip], refill: sliding }
					      tenant: { paths: ["/tenant"], limit: 10, window: 30d, key: ["header:X-Tenant", "bean:plans"] }
					      ban: { paths: ["/ban/**"], limit: 2, window: 1h, ban: 30d }
					      smooth-ban: { paths: ["/smooth-ban"], limit: 2, window: 1h, ban: 30d, refill: smooth, key: user }
					      sliding-ban: { paths: ["/sliding-ban"], limit: 2, window: 1h, ban: 30d, refill: sliding, key: [ip, user] }
					  routes:
					    bulk: { paths: ["/sliding/bulk"], rate-limit.policies.sliding.limit: 20 }
					    admin: { paths: ["/ban/admin"], rate-limit.policies.ban.window: 2h }
					""")
			.start();
	}

	@AfterAll
	static void stop() {
		app.close();
		redis.close();
	}

	@Test
	void quotasStillCountUnderTheSameKeys() throws IOException {
		Set<String> stored = load(Duration.ZERO);
		for (Expectation each : counted()) {
			assertThat(left(each.call().send(), each.policy())).as(each.policy()).isEqualTo(each.left());
		}
		assertThat(banned()).allMatch((call) -> call.send().status() == 429);
		assertThat(keys()).isEqualTo(stored);
	}

	@Test
	void slidingWindowGivesBackItsOlderBatchFirst() throws IOException {
		load(Duration.ofMinutes(19));
		assertThat(left(app.get("/sliding").send(), "sliding")).isEqualTo(10 - 2 - 1);
	}

	@Test
	void bansHoldForTheRestOfTheirTimeThoughTheQuotasAreWhole() throws IOException {
		load(Duration.ofDays(10));
		for (Call call : banned()) {
			Reply reply = call.send();
			assertThat(reply.status()).isEqualTo(429);
			assertThat(Duration.ofSeconds(Long.parseLong(reply.header("Retry-After")))).isBetween(Duration.ofDays(19),
					Duration.ofDays(20));
		}
	}

	@Test
	void resetFindsTheStoredKeys() throws IOException {
		Set<String> removed = load(Duration.ZERO);
		app.bean(RateLimits.class).reset("sliding-ban", "127.0.0.1,ann");
		removed.removeAll(keys());
		assertThat(removed).map((key) -> key.substring(0, key.indexOf('{')))
			.containsExactlyInAnyOrder("gatehouse:shop:rl:ban:v1:", "gatehouse:shop:rl:sliding:v1:");
		assertThat(left(asAnn("/sliding-ban").send(), "sliding-ban")).isOne();
	}

	private static List<Expectation> counted() {
		String ipv6 = "2001:db8:0:1ff::7";
		String reports = "StoredBansAndWindowsTests.Reports";
		return List.of(new Expectation(app.get("/sliding"), "sliding", 4),
				new Expectation(app.get("/sliding").header("X-Forwarded-For", ipv6), "sliding", 6),
				new Expectation(app.get("/sliding/bulk"), "sliding", 16), new Expectation(asAnn("/pair"), "pair", 6),
				new Expectation(asAnn("/pair").header("X-Forwarded-For", ipv6), "pair", 6),
				new Expectation(app.get("/pair"), "pair", 6), new Expectation(asAnn("/reversed"), "reversed", 6),
				new Expectation(app.post("/tenant").header("X-Tenant", "north, south").header("X-User", "acme"),
						"tenant", 10_000 - 4 * 40),
				new Expectation(asAnn("/reports/pair"), reports + ".pair", 6),
				new Expectation(asAnn("/reports/twice"), reports + ".twice-2", 96));
	}

	private static List<Call> banned() {
		return List.of(app.get("/ban"), app.get("/ban/admin"), asAnn("/smooth-ban"), asAnn("/sliding-ban"));
	}

	private static Call asAnn(String path) {
		return app.get(path).header("X-User", "ann");
	}

	/**
	 * Fill Redis from the file, whose rows have a key, its value and its milliseconds to
	 * live.
	 * @param age how long ago the latest of them is to have been written
	 */
	private static Set<String> load(Duration age) throws IOException {
		String file = new ClassPathResource("0.2.0/standalone.tsv", StoredBansAndWindowsTests.class)
			.getContentAsString(StandardCharsets.UTF_8);
		long latest = MICROSECONDS.matcher(file)
			.results()
			.mapToLong((time) -> Long.parseLong(time.group()))
			.max()
			.orElseThrow();
		long shift = (System.currentTimeMillis() - age.toMillis()) * 1000 - latest;
		// This also forgets the refusals that the application would repeat.
		assertThat(app.bean(RateLimits.class).resetAll()).isTrue();
		MICROSECONDS.matcher(file)
			.replaceAll((time) -> Long.toString(Long.parseLong(time.group()) + shift))
			.lines()
			.map((line) -> line.split("\t"))
			.forEach((row) -> redis.call((jedis) -> jedis.psetex(row[0], Long.parseLong(row[2]), row[1])));
		return keys();
	}

	private static Set<String> keys() {
		return new HashSet<>(redis.call((jedis) -> jedis.keys("*")));
	}

	private record Expectation(Call call, String policy, long left) {

	}

	@Retention(RetentionPolicy.RUNTIME)
	@RateLimit(limit = 100, window = "30d", key = "user")
	@interface Monthly {

	}

	@RestController
	static class Reports {

		@GetMapping("/reports/pair")
		@RateLimit(limit = 10, window = "30d", key = "ip,user")
		void pair() {
		}

		@GetMapping("/reports/twice")
		@Monthly
		@RateLimit(limit = 10, window = "30d")
		void twice() {
		}

	}

}
