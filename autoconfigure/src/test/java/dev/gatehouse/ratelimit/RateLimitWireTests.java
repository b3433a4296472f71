package dev.gatehouse.ratelimit;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

import jakarta.servlet.http.HttpServletRequest;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;

import dev.gatehouse.internal.ExposedHeaders;
import dev.gatehouse.testing.Call;
import dev.gatehouse.testing.Connection;
import dev.gatehouse.testing.Logs;
import dev.gatehouse.testing.Reply;
import dev.gatehouse.testing.TestApp;
import dev.gatehouse.testing.TestRedis;
import dev.gatehouse.testing.WireTest;

import static dev.gatehouse.ratelimit.Handlers.left;
import static dev.gatehouse.ratelimit.Handlers.statuses;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

@WireTest(value = { Handlers.class, Plans.class, RateLimitWireTests.Annotated.class, RateLimitWireTests.LogIn.class },
		yaml = """
				spring.mvc.hiddenmethod.filter.enabled: true
				gatehouse:
				  proxy.trusted: [loopback]
				  rate-limit.policies:
				    default: { window: 1h }
				    small: { paths: ["/small/**"], exclude-paths: ["/small/free"], limit: 2, window: 3600, exempt: [10.9.0.0/16] }
				    hundred: { paths: ["/hundred"], limit: 100, window: 1h }
				    deletes: { paths: ["/things"], methods: [DELETE], limit: 1, window: 1h }
				    smooth: { paths: ["/smooth"], limit: 2, window: 2h, refill: smooth }
				    everyone: { paths: ["/everyone"], limit: 1, window: 1h, key: global }
				    keyed: { paths: ["/keyed"], limit: 1, window: 1h, key: "header:X-API-Key" }
				    user: { paths: ["/user/**"], limit: 2, window: 1h, key: user }
				    plan: { paths: ["/plan/**"], limit: 1, window: 1h, key: "bean:plans" }
				    login: { paths: ["/login/**"], limit: 2, window: 1h, count: failures }
				    signup: { paths: ["/signup/**"], limit: 2, window: 1h, count: successes }
				    trial: { paths: ["/trial"], limit: 1, window: 1h, report-only: true }
				    retired: { limit: 1, window: 1h, enabled: false }
				    search: { limit: 1, window: 1h }
				  routes:
				    open: { paths: ["/open/**", "/annotated/open"], rate-limit.enabled: false }
				    bulk: { paths: ["/bulk/**"], rate-limit.policies.default.limit: 2 }
				    extra: { paths: ["/extra/**"], rate-limit.policies.extra: { limit: 1, window: 1h } }
				    seven: { paths: ["/small/seven"], rate-limit.headers: [draft-7] }
				    older: { paths: ["/small/older"], rate-limit.headers: [draft-6, legacy] }
				    quiet: { paths: ["/small/quiet"], rate-limit.headers: [] }
				""")
class RateLimitWireTests {

	@BeforeEach
	void reset(TestApp app) {
		assertThat(app.bean(RateLimits.class).resetAll()).isTrue();
	}

	@Test
	void admitsTheLimitAndThenRefusesAtNoCost(TestApp app) {
		Reply first = app.get("/small").send();
		assertThat(first.header("RateLimit-Policy")).isEqualTo("\"default\";q=1000;w=3600, \"small\";q=2;w=3600");
		assertThat(first.header("RateLimit")).isEqualTo("\"default\";r=999;t=3600, \"small\";r=1;t=3600");
		assertThat(statuses(3, app.get("/small"))).containsExactly(200, 429, 429);
		Reply refused = app.get("/small").send();
		assertThat(refused.assertProblem(429, "RATE_LIMITED").get("violated-policies")).hasToString("[\"small\"]");
		assertThat(Long.parseLong(refused.header("Retry-After"))).isBetween(3500L, 3600L);
		assertThat(refused.header("RateLimit")).endsWith("\"small\";r=0;t=" + refused.header("Retry-After"));
		assertThat(left(app.get("/other").send(), "default")).isEqualTo(997);
	}

	@Test
	void refusesBeforeTheBodyIsRead(TestApp app) {
		statuses(2, app.get("/small"));
		app.post("/small")
			.header("Content-Type", "application/json")
			.header("Content-Length", "50")
			.send()
			.assertProblem(429, "RATE_LIMITED");
	}

	@Test
	void isExactUnderConcurrency(TestApp app) {
		assertThat(Parallel.statuses(16, 250, (i) -> app.get("/hundred"))).isEqualTo(Map.of(200, 100L, 429, 150L));
		assertThat(left(app.get("/other").send(), "default")).isEqualTo(899);
	}

	@Test
	void everySpellingOfAPathCounts(TestApp app) {
		statuses(2, app.get("/small"));
		assertThat(Stream.of(app.get("/sm%61ll"), app.get("/small;a=b/c"), app.request("HEAD", "/small")))
			.allMatch((call) -> call.send().status() == 429);
		assertThat(app.get("/small/free").send().status()).isEqualTo(200);
	}

	@Test
	void overriddenMethodCountsOnceUnderEachPolicy(TestApp app) {
		Call delete = app.post("/things").body("application/x-www-form-urlencoded", "_method=DELETE");
		assertThat(statuses(2, delete)).containsExactly(200, 429);
		assertThat(app.request("DELETE", "/things").send().status()).isEqualTo(429);
		assertThat(left(app.get("/things").send(), "default")).isEqualTo(998);
	}

	@Test
	void asyncDispatchCountsOnce(TestApp app) {
		assertThat(statuses(3, app.get("/small/async?status=200"))).containsExactly(200, 200, 429);
	}

	@Test
	void ipv6ClientsAreGroupedByPrefix(TestApp app) {
		assertThat(Stream.of("2001:db8:0:1::1", "2001:DB8:0:ff::2", "2001:db8:0:2::3", "2001:db8:0:100::1")
			.map((address) -> from(address, app.get("/small")).send().status())).containsExactly(200, 200, 429, 200);
	}

	@Test
	void exemptAddressSkipsThatPolicyOnly(TestApp app) {
		assertThat(statuses(3, from("10.9.1.1", app.get("/small")))).containsOnly(200);
		assertThat(from("10.9.1.1", app.get("/small")).send().header("RateLimit")).matches("\"default\";r=996;t=\\d+");
	}

	@Test
	void smoothPolicyAsksForTheWaitOfOneRequest(TestApp app) {
		statuses(2, app.get("/smooth"));
		assertThat(Long.parseLong(app.get("/smooth").send().header("Retry-After"))).isBetween(3500L, 3600L);
	}

	@Test
	void globalKeyIsSharedByAll(TestApp app) {
		app.get("/everyone").send();
		assertThat(from("203.0.113.9", app.get("/everyone")).send().status()).isEqualTo(429);
	}

	@Test
	void missingHeaderFallsBackToTheAddressAndCannotCollideWithIt(TestApp app) {
		assertThat(statuses(2, app.get("/keyed").header("X-API-Key", "127.0.0.1"))).containsExactly(200, 429);
		assertThat(app.get("/keyed").header("X-API-Key", "other").send().status()).isEqualTo(200);
		assertThat(app.get("/keyed").send().status()).isEqualTo(200);
		assertThat(app.get("/keyed").header("X-API-Key", "").send().status()).isEqualTo(429);
		assertThat(from("203.0.113.9", app.get("/keyed")).send().status()).isEqualTo(200);
	}

	@Test
	void userIsFollowedAcrossAddressesAndTheAnonymousGoByAddress(TestApp app) {
		statuses(2, as("ann", app.get("/user")));
		assertThat(from("203.0.113.9", as("ann", app.get("/user"))).send().status()).isEqualTo(429);
		assertThat(as("bob", app.get("/user")).send().status()).isEqualTo(200);
		assertThat(statuses(3, app.get("/user"))).containsExactly(200, 200, 429);
		assertThat(as("127.0.0.1", app.get("/user")).send().status()).isEqualTo(200);
	}

	@Test
	void refusalAfterAuthenticationRefundsTheAddress(TestApp app) {
		assertThat(Parallel.statuses(8, 50, (i) -> as("ann", app.get("/user")))).isEqualTo(Map.of(200, 2L, 429, 48L));
		Reply refused = as("ann", app.get("/user")).send();
		assertThat(left(refused, "default")).isEqualTo(998);
		assertThat(left(refused, "user")).isZero();
	}

	@Test
	void wrongCredentialsCountAgainstTheAddress(TestApp app) {
		assertThat(statuses(3, as("wrong", app.get("/small")))).containsExactly(401, 401, 429);
	}

	@Test
	void resolverPicksKeyLimitAndCostOrSkips(TestApp app) {
		assertThat(statuses(3, as("ann", app.post("/plan")))).containsExactly(200, 200, 429);
		assertThat(left(as("ann", app.get("/plan")).send(), "plan")).isEqualTo(19);
		assertThat(as("acme", app.get("/plan")).send().header("RateLimit-Policy")).endsWith("\"plan\";q=10000;w=3600");
		assertThat(as("monitoring", app.get("/plan")).send().header("RateLimit")).doesNotContain("plan");
		assertThat(statuses(2, app.get("/plan"))).containsExactly(200, 429);
	}

	@Test
	void handlerReadsTheQuota(TestApp app) {
		assertThat(as("ann", app.get("/plan/quota")).send().body()).isEqualTo("plan 99/100 60m, default 999");
		assertThat(app.get("/open/quota").send().body()).startsWith("null " + Long.MAX_VALUE);
	}

	@ParameterizedTest
	@ValueSource(strings = { "/login?status=401", "/login/throw", "/login/async?status=401" })
	void onlyFailuresCount(String failure, TestApp app) {
		// One connection, so that each request follows the completion of the last.
		try (Connection connection = app.connect()) {
			assertThat(Stream.of("/login", "/login/async?status=302", failure, "/login", "/login", failure, "/login")
				.map((path) -> app.get(path).sendOn(connection).status()))
				.containsExactly(200, 302, 401, 200, 200, 401, 429);
		}
	}

	@Test
	void asyncRequestWhoseConnectionBreaksCounts(TestApp app) {
		for (int i = 0; i < 2; i++) {
			Reply broken = app.get("/login/broken").send();
			assertThat(broken.whole()).isFalse();
			// The access event is the last thing that completion does.
			Logs.access(broken.requestId());
		}
		assertThat(app.get("/login").send().status()).isEqualTo(429);
	}

	@Test
	void onlySuccessesCount(TestApp app) {
		assertThat(statuses(3, app.get("/signup?status=409"))).containsOnly(409);
		assertThat(statuses(3, app.get("/signup"))).containsExactly(200, 200, 429);
	}

	@Test
	void parallelGuessesGetNoMoreThanTheLimit(TestApp app) {
		assertThat(Parallel.statuses(16, 60, (i) -> app.get("/login/throw"))).isEqualTo(Map.of(401, 2L, 429, 58L));
	}

	@Test
	void requestsUnderWayHoldTheirPlace(TestApp app) throws InterruptedException {
		try (Connection first = app.get("/login/park").open(); Connection second = app.get("/login/park").open()) {
			var results = List.of(app.bean(Handlers.class).parked.take(), app.bean(Handlers.class).parked.take());
			assertThat(app.get("/login").send().status()).isEqualTo(429);
			results.forEach((result) -> result.setResult(ResponseEntity.ok().build()));
			assertThat(List.of(first.read().status(), second.read().status())).containsOnly(200);
			TestRedis.until(() -> left(app.get("/login").send(), "login") == 1);
		}
	}

	@Test
	void reportOnlyPolicyLogsOnceAndTellsTheClientNothing(TestApp app) {
		assertThat(statuses(4, app.get("/trial"))).containsOnly(200);
		assertThat(app.get("/trial").send().header("RateLimit")).doesNotContain("trial");
		assertThat(Logs.from("dev.gatehouse.ratelimit")).singleElement().asString().contains("'trial'");
	}

	@Test
	void routeSwitchesOffChangesOrAddsPolicies(TestApp app) {
		assertThat(app.get("/open").send().header("RateLimit")).isNull();
		assertThat(statuses(3, app.get("/bulk"))).containsExactly(200, 200, 429);
		assertThat(statuses(2, app.get("/extra"))).containsExactly(200, 429);
		assertThat(app.get("/other").send().header("RateLimit")).matches("\"default\";r=998;t=\\d+");
		app.bean(RateLimits.class).reset("default", "127.0.0.1");
		assertThat(app.get("/bulk").send().status()).isEqualTo(200);
	}

	@Test
	void olderFormatsDescribeTheTightestPolicy(TestApp app) {
		Reply seven = app.get("/small/seven").send();
		assertThat(seven.header("RateLimit")).isEqualTo("limit=2, remaining=1, reset=3600");
		assertThat(seven.header("RateLimit-Policy")).isEqualTo("2;w=3600");
		long before = System.currentTimeMillis() / 1000;
		Reply older = from("203.0.113.9", app.get("/small/older")).send();
		assertThat(Stream
			.of("RateLimit", "RateLimit-Policy", "RateLimit-Limit", "RateLimit-Remaining", "RateLimit-Reset",
					"X-RateLimit-Limit", "X-RateLimit-Remaining")
			.map(older::header)).containsExactly(null, "2;w=3600", "2", "1", "3600", "2", "1");
		assertThat(Long.parseLong(older.header("X-RateLimit-Reset"))).isBetween(before + 3600, before + 3700);
	}

	@Test
	void everyQuotaHeaderIsOfferedToOtherOrigins(TestApp app) {
		assertThat(Stream.of("/small", "/small/older")
			.flatMap((path) -> app.get(path).send().headers().keySet().stream())
			.filter((name) -> name.contains("RateLimit")))
			.hasSameElementsAs(app.context().getBean("gatehouseRateLimitExposedHeaders", ExposedHeaders.class).names());
	}

	@Test
	void refusalWithoutQuotaHeadersKeepsRetryAfter(TestApp app) {
		statuses(2, app.get("/small"));
		assertThat(app.get("/small/quiet").send().headers().keySet()).contains("Retry-After")
			.noneMatch((name) -> name.contains("RateLimit"));
	}

	@Test
	void numbersOnAControllerAreOneQuotaThatAMethodReplaces(TestApp app) {
		assertThat(Stream.of("a", "b", "a", "own", "own", "open")
			.map((name) -> app.get("/annotated/" + name).send().status()))
			.containsExactly(200, 200, 429, 200, 429, 200);
		assertThat(as("ann", app.get("/annotated/own")).send().header("RateLimit-Policy"))
			.endsWith("\"RateLimitWireTests.Annotated.own\";q=1;w=600");
		assertThat(left(app.get("/other").send(), "default")).isEqualTo(995);
	}

	@Test
	void namedPolicyWithoutPathsAppliesOnlyWhereItIsNamed(TestApp app) {
		assertThat(statuses(2, app.get("/other"))).containsOnly(200);
		assertThat(statuses(2, app.get("/annotated/search"))).containsExactly(200, 429);
	}

	@Test
	void codeResetsAKey(TestApp app) {
		RateLimits limits = app.bean(RateLimits.class);
		Map.of("small", "::ffff:127.0.0.1", "user", "ann", "keyed", "secret", "everyone", "").forEach((policy, key) -> {
			Call call = as("ann", app.get("/" + policy)).header("X-API-Key", "secret");
			assertThat(statuses(3, call)).endsWith(429);
			assertThat(limits.reset(policy, key)).isTrue();
			assertThat(call.send().status()).isEqualTo(200);
		});
		assertThatIllegalArgumentException().isThrownBy(() -> limits.reset("smal", "")).withMessageContaining("small");
		assertThatIllegalArgumentException().isThrownBy(() -> limits.reset("small", "ann"))
			.withMessageContaining("address");
	}

	@Test
	void successfulLogInClearsTheFailures(TestApp app) {
		app.get("/login/throw").send();
		assertThat(app.post("/login/right").send().status()).isEqualTo(200);
		assertThat(statuses(3, app.get("/login/throw"))).containsExactly(401, 401, 429);
	}

	private static Call from(String address, Call call) {
		return call.header("X-Forwarded-For", address);
	}

	private static Call as(String user, Call call) {
		return call.header("X-User", user);
	}

	@RestController
	@RequestMapping("/annotated")
	@RateLimit(limit = 2, window = "1h")
	static class Annotated {

		@GetMapping({ "/a", "/open" })
		void a() {
		}

		@GetMapping("/b")
		void b() {
		}

		@GetMapping("/own")
		@RateLimit(limit = 1, window = "600", key = "user")
		void own() {
		}

		@GetMapping("/search")
		@RateLimit({ "search", "retired", "default" })
		void search() {
		}

	}

	@RestController
	record LogIn(RateLimits limits) {

		@PostMapping("/login/right")
		void logIn(HttpServletRequest request) {
			this.limits.reset("login", request);
		}

	}

}
