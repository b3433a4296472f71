package dev.gatehouse.diagnostics;

import java.io.IOException;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

import ch.qos.logback.classic.spi.ILoggingEvent;
import io.micrometer.core.instrument.MeterRegistry;
import jakarta.servlet.Filter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.actuate.autoconfigure.endpoint.EndpointAutoConfiguration;
import org.springframework.boot.actuate.autoconfigure.endpoint.web.WebEndpointAutoConfiguration;
import org.springframework.boot.actuate.autoconfigure.web.server.ManagementContextAutoConfiguration;
import org.springframework.boot.context.event.ApplicationStartedEvent;
import org.springframework.boot.micrometer.metrics.autoconfigure.MetricsAutoConfiguration;
import org.springframework.boot.micrometer.metrics.autoconfigure.export.simple.SimpleMetricsExportAutoConfiguration;
import org.springframework.boot.security.autoconfigure.SecurityAutoConfiguration;
import org.springframework.boot.security.autoconfigure.web.servlet.SecurityFilterAutoConfiguration;
import org.springframework.boot.security.autoconfigure.web.servlet.ServletWebSecurityAutoConfiguration;
import org.springframework.boot.servlet.autoconfigure.actuate.web.ServletManagementContextAutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;

import dev.gatehouse.Stage;
import dev.gatehouse.internal.advice.SettingsAdvisor;
import dev.gatehouse.middleware.PipelineCustomizer;
import dev.gatehouse.testing.Logs;
import dev.gatehouse.testing.Reply;
import dev.gatehouse.testing.TestApp;
import dev.gatehouse.testing.WireTest;
import dev.gatehouse.timeout.HandlerTimeout;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.awaitility.Awaitility.await;

@WireTest(value = DiagnosticsWireTests.Handlers.class,
		autoConfigure = { SecurityAutoConfiguration.class, ServletWebSecurityAutoConfiguration.class,
				SecurityFilterAutoConfiguration.class, EndpointAutoConfiguration.class,
				WebEndpointAutoConfiguration.class, ManagementContextAutoConfiguration.class,
				ServletManagementContextAutoConfiguration.class, MetricsAutoConfiguration.class,
				SimpleMetricsExportAutoConfiguration.class },
		yaml = """
				management.endpoints.web.exposure.include: gatehouse
				gatehouse:
				  auth:
				    access: public
				    jwt.secrets: [hunter2hunter2hunter2hunter2hunter2]
				    api-keys.ci.sha256: 5d41a3c0f1b7e2946c08d7aa91be34f27c65e0d8b3194fa2c7e6085bd3a1f94e
				  rate-limit.policies.login: { paths: ["/timed/login"], methods: [POST], limit: 1, window: 1h }
				  routes:
				    forms: { paths: ["/forms/**"], csrf.enabled: true }
				    feeds: { paths: ["/**/*.xml"], csrf: { enabled: true, trusted-origins: ["https://app.example"] } }
				    timed:
				      paths: ["/timed/**"]
				      body.limit: 1KB
				      diagnostics: { stage-timers: true, server-timing: true, response-time: true }
				""")
class DiagnosticsWireTests {

	@Test
	void summaryListsTheStepsAndWarns(TestApp app) {
		app.context()
			.publishEvent(
					new ApplicationStartedEvent(new SpringApplication(), new String[0], app.context(), Duration.ZERO));
		List<String> messages = Logs.from("gatehouse.startup")
			.stream()
			.map(ILoggingEvent::getFormattedMessage)
			.toList();
		assertThat(messages.get(0))
			.containsSubsequence("with 3 routes:", "proxy", "request-id", "access-log", "headers", "errors",
					"rate-limit", "login", "body", "auth", "+ tenant", "/timed/**")
			.doesNotContain("cors", "hunter2");
		assertThat(Logs.warnings()).map(ILoggingEvent::getFormattedMessage)
			.anyMatch((warning) -> warning.startsWith("gatehouse.routes.timed.diagnostics.server-timing is true"))
			.anyMatch((warning) -> warning.contains("Actuator endpoints open"));
	}

	@Test
	void endpointShowsThePipelineInOrder(TestApp app) {
		Reply reply = app.get("/actuator/gatehouse").send();
		JsonNode pipeline = reply.json().path("pipeline");
		assertThat(pipeline.findValuesAsString("name")).containsSubsequence("proxy", "errors", "rate-limit", "auth",
				"tenant");
		assertThat(pipeline.findValues("order")).map(JsonNode::asInt).isSorted();
		assertThat(reply.json().path("warnings").size()).isPositive();
		assertThat(reply.body()).doesNotContain("hunter2", "5d41a3c0");
	}

	@Test
	void endpointExplainsARequest(TestApp app) {
		Reply reply = app.get("/actuator/gatehouse?method=post&path=/timed/login%3Fa=1").send();
		JsonNode report = reply.json();
		assertThat(report.path("routes").toString()).isEqualTo("[\"timed\"]");
		assertThat(step(report, "rate-limit").toString()).contains("login", "default");
		assertThat(step(report, "body").at("/settings/route").asString()).isEqualTo("timed");
		assertThat(step(report, "tenant").path("applies").asBoolean()).isTrue();
		assertThat(reply.body()).doesNotContain("hunter2", "5d41a3c0");
		JsonNode other = app.get("/actuator/gatehouse?path=/plain").send().json();
		assertThat(step(other, "rate-limit").toString()).doesNotContain("login");
		assertThat(step(other, "tenant").path("applies").asBoolean()).isFalse();
	}

	@Test
	void endpointShowsWhichRoutesDecided(TestApp app) {
		JsonNode report = app.get("/actuator/gatehouse?method=POST&path=/forms/a.xml").send().json();
		assertThat(report.at("/decidedBy/csrf").toString()).isEqualTo("[\"feeds\",\"forms\"]");
		assertThat(step(report, "csrf").at("/settings/route").asString()).isEqualTo("forms");
		assertThat(step(report, "csrf").at("/settings/also/0/route").asString()).isEqualTo("feeds");
		assertThat(app.get("/actuator/gatehouse").send().json().path("warnings").toString())
			.containsOnlyOnce("POST /forms/x.xml");
	}

	@Test
	void endpointServesTheAdvice(TestApp app) {
		assertThat(app.get("/actuator/gatehouse/advice").send().body())
			.isEqualTo(app.bean(SettingsAdvisor.class).toYaml());
		assertThat(app.get("/actuator/gatehouse/other").send().status()).isEqualTo(404);
	}

	@ParameterizedTest
	@ValueSource(strings = { "method=GET", "path=notes", "path=/%25zz", "method=a%20b&path=/" })
	void endpointRefusesABadQuestion(String query, TestApp app) {
		assertThat(app.get("/actuator/gatehouse?" + query)
			.send()
			.assertProblem(400, "BAD_REQUEST")
			.path("detail")
			.asString()).contains("must be");
	}

	@Test
	void refusalsAreTimedAndCountedByStageAndCode(TestApp app) {
		app.post("/timed/login").send();
		for (int i = 0; i < 2; i++) {
			Reply refused = app.post("/timed/login").send();
			assertThat(refused.status()).isEqualTo(429);
			assertThat(metrics(refused)).contains("rate-limit").doesNotContain("auth");
		}
		assertThat(metrics(app.get("/timed/hangs").send())).startsWith("total").endsWith("app");
		app.get("/%zz").send();
		Logs.access(app.get("/missing").send().requestId());
		MeterRegistry registry = app.bean(MeterRegistry.class);
		await().untilAsserted(() -> assertThat(registry.find("gatehouse.stage.refusals").counters())
			.map((counter) -> counter.getId().getTag("stage") + " " + counter.getId().getTag("code") + " "
					+ counter.count())
			.containsExactlyInAnyOrder("rate-limit RATE_LIMITED 2.0", "errors BAD_REQUEST 1.0",
					"timeout HANDLER_TIMEOUT 1.0"));
	}

	@ParameterizedTest
	@ValueSource(
			strings = { "text", "large", "empty", "async", "async-empty", "writer", "redirect", "missing", "fails" })
	void everyKindOfResponseHasItsTimings(String kind, TestApp app) {
		Reply reply = app.get("/timed/" + kind).send();
		assertThat(reply.whole()).isTrue();
		Logs.access(reply.requestId());
		assertThat(reply.header("X-Response-Time")).matches("\\d+\\.\\d{3}ms");
		assertThat(metrics(reply)).doesNotHaveDuplicates()
			.containsSubsequence("total", "request-id", "errors", "rate-limit", "auth", "mw-tenant", "app");
	}

	@Test
	void slowMiddlewareShowsInTheHeaderAndTheTimer(TestApp app) {
		Reply reply = app.get("/timed/text").header("X-Slow", "1").send();
		String own = reply.members("Server-Timing")
			.stream()
			.filter((metric) -> metric.startsWith("mw-"))
			.findFirst()
			.get();
		assertThat(Double.parseDouble(own.substring(own.indexOf('=') + 1))).isGreaterThanOrEqualTo(20);
		await().ignoreExceptions()
			.until(() -> app.bean(MeterRegistry.class)
				.get("gatehouse.stage.duration")
				.tags("stage", "tenant", "kind", "middleware")
				.timer()
				.totalTime(TimeUnit.MILLISECONDS) >= 20);
	}

	@Test
	void handlersOwnMetricsStayBesideOurs(TestApp app) {
		assertThat(metrics(app.get("/timed/writer").send())).startsWith("total").endsWith("db");
	}

	@Test
	void stagesAreWrappedOnlyWhenTimed(TestApp app) {
		assertThat(app.get("/callers").send().body()).contains("TimedFilter");
		try (TestApp plain = TestApp.on(app.server()).with(Handlers.class).start()) {
			assertThat(plain.get("/callers").send().body()).contains("DefaultErrorsFilter").doesNotContain("Timed");
		}
	}

	@Test
	void otherRoutesAreNotTimed(TestApp app) {
		assertThat(app.get("/plain").send().headers()).doesNotContainKeys("Server-Timing", "X-Response-Time");
	}

	private static List<String> metrics(Reply reply) {
		assertThat(reply.members("Server-Timing")).allMatch((metric) -> metric.matches("[\\w-]+;dur=[\\d.]+"));
		return reply.members("Server-Timing").stream().map((metric) -> metric.split(";")[0]).toList();
	}

	private static JsonNode step(JsonNode report, String name) {
		return report.path("pipeline")
			.valueStream()
			.filter((step) -> step.path("name").asString().equals(name))
			.findFirst()
			.get();
	}

	@RestController
	static class Handlers {

		@Bean
		static PipelineCustomizer tenant() {
			Filter tenant = (request, response, chain) -> {
				if (((HttpServletRequest) request).getHeader("X-Slow") != null) {
					assertThatNoException().isThrownBy(() -> Thread.sleep(25));
				}
				chain.doFilter(request, response);
			};
			return (pipeline) -> pipeline.after(Stage.AUTH, "tenant", tenant).paths("/timed/**");
		}

		@RequestMapping({ "/plain", "/timed/text", "/timed/login" })
		String text() {
			return "ok";
		}

		@GetMapping("/callers")
		String callers() {
			return Arrays.toString(Thread.currentThread().getStackTrace());
		}

		@GetMapping("/timed/large")
		byte[] large() {
			return new byte[200_000];
		}

		@GetMapping("/timed/empty")
		void empty() {
		}

		@GetMapping("/timed/async")
		Callable<String> async() {
			return () -> "ok";
		}

		@GetMapping("/timed/async-empty")
		Callable<Void> asyncEmpty() {
			return () -> null;
		}

		@GetMapping("/timed/writer")
		void writer(HttpServletResponse response) throws IOException {
			PrintWriter writer = response.getWriter();
			response.addHeader("Server-Timing", "db;dur=1");
			writer.print("x".repeat(200_000));
		}

		@GetMapping("/timed/hangs")
		@HandlerTimeout("50ms")
		void hangs() throws InterruptedException {
			new CountDownLatch(1).await();
		}

		@GetMapping("/timed/redirect")
		void redirect(HttpServletResponse response) throws IOException {
			response.sendRedirect("/plain");
		}

		@GetMapping("/timed/fails")
		void fails(HttpServletResponse response) throws IOException {
			response.getWriter().print("half");
			throw new IllegalStateException();
		}

	}

}
