package dev.gatehouse.ratelimit;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.Stream;

import org.junit.jupiter.api.Test;

import org.springframework.beans.factory.config.YamlPropertiesFactoryBean;
import org.springframework.core.io.ByteArrayResource;

import dev.gatehouse.internal.advice.SettingsAdvisor;
import dev.gatehouse.testing.Logs;
import dev.gatehouse.testing.Server;
import dev.gatehouse.testing.TestApp;
import dev.gatehouse.testing.TestRedis;

import static dev.gatehouse.ratelimit.Handlers.statuses;
import static org.assertj.core.api.Assertions.assertThat;

class RateLimitAdviceTests {

	private static final String YAML = """
			gatehouse:
			  access-log.enabled: false
			  rate-limit.policies:
			    default.window: 1h
			    "[log.in]": { paths: ["/login/**"], limit: 2, window: 1h, count: failures, ban: 1h }
			    per_User: { paths: ["/user/**"], limit: 2, window: 1h, key: user, refill: smooth }
			    trial: { paths: ["/trial"], limit: 1, window: 1h, report-only: true }
			    search: { limit: 9, window: 1h }
			    retired.enabled: false
			  routes:
			    bulk: { paths: ["/bulk/**"], rate-limit.policies.default.limit: 2 }
			    quiet: { paths: ["/user/**"], rate-limit.headers: [] }
			""";

	@Test
	void reportOnlyModeRefusesNobodyAndItsAdviceLetsAllThatWasSeenPass() {
		String advice;
		try (TestApp app = app().properties("gatehouse.mode=report-only").start()) {
			assertThat(traffic(app)).doesNotContain(429);
			assertThat(statuses(3, app.get("/annotated/a"))).containsOnly(200);
			assertThat(app.get("/other").send().headers().keySet()).noneMatch((name) -> name.contains("RateLimit"));
			TestRedis.until(() -> app.bean(SettingsAdvisor.class).toYaml().contains("@RateLimit"));
			advice = app.bean(SettingsAdvisor.class).toYaml();
		}
		assertThat(advice).contains("GET /*/quota", "RateLimitWireTests.Annotated").doesNotContain("trial");
		YamlPropertiesFactoryBean yaml = new YamlPropertiesFactoryBean();
		yaml.setResources(new ByteArrayResource(advice.getBytes(StandardCharsets.UTF_8)));
		List<String> limits = yaml.getObject()
			.entrySet()
			.stream()
			.map((entry) -> entry.getKey() + "=" + entry.getValue())
			.filter((pair) -> pair.contains("rate-limit"))
			.toList();
		assertThat(limits).containsExactlyInAnyOrder("gatehouse.rate-limit.policies.[log.in].limit=4",
				"gatehouse.rate-limit.policies.per_User.limit=5",
				"gatehouse.routes.bulk.rate-limit.policies.default.limit=6");
		try (TestApp app = app().properties(limits.toArray(String[]::new)).start()) {
			assertThat(traffic(app)).doesNotContain(429);
			assertThat(app.get("/bulk/quota").send().status()).isEqualTo(429);
			assertThat(Logs.from("gatehouse.advice")).as("only the list at shutdown").hasSize(1);
		}
	}

	@Test
	void firstRefusalUnderTheUntouchedDefaultSaysWhatToSet() {
		try (TestApp app = app().start()) {
			assertThat(Parallel.statuses(4, 1000, (i) -> app.get("/"))).containsOnlyKeys(200);
			assertThat(Logs.from("gatehouse.advice")).isEmpty();
			assertThat(statuses(3, app.get("/"))).containsOnly(429);
			assertThat(Logs.from("gatehouse.advice")).singleElement()
				.asString()
				.contains("WARN", "1000 requests", "gatehouse.proxy.trusted", "limit: 10000");
		}
	}

	private static TestApp.Builder app() {
		return TestApp.on(Server.TOMCAT).with(Handlers.class, RateLimitWireTests.Annotated.class).yaml(YAML);
	}

	private static List<Integer> traffic(TestApp app) {
		return Stream
			.of(statuses(9, app.get("/login")), statuses(4, app.get("/login?status=401")),
					statuses(5, app.get("/user/quota").header("X-User", "ann")), statuses(3, app.get("/trial")),
					statuses(6, app.get("/bulk/quota")))
			.flatMap(List::stream)
			.toList();
	}

}
