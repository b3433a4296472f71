package dev.gatehouse.concurrency;

import java.io.IOException;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import io.micrometer.core.instrument.MeterRegistry;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.boot.micrometer.metrics.autoconfigure.MetricsAutoConfiguration;
import org.springframework.boot.micrometer.metrics.autoconfigure.export.simple.SimpleMetricsExportAutoConfiguration;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.context.request.async.DeferredResult;
import org.springframework.web.servlet.ModelAndView;
import org.springframework.web.servlet.mvc.method.annotation.SseEmitter;
import org.springframework.web.servlet.mvc.method.annotation.StreamingResponseBody;

import dev.gatehouse.testing.Call;
import dev.gatehouse.testing.Connection;
import dev.gatehouse.testing.Logs;
import dev.gatehouse.testing.Reply;
import dev.gatehouse.testing.Server;
import dev.gatehouse.testing.TestApp;
import dev.gatehouse.testing.WireTest;

import static dev.gatehouse.testing.TestRedis.until;
import static org.assertj.core.api.Assertions.assertThat;

@WireTest(value = ConcurrencyWireTests.Handlers.class,
		autoConfigure = { MetricsAutoConfiguration.class, SimpleMetricsExportAutoConfiguration.class }, yaml = """
				gatehouse:
				  proxy.trusted: [loopback]
				  rate-limit.policies.default: { limit: 100000, window: 1h }
				  concurrency.limit: 5
				  routes:
				    checkout: { paths: ["/checkout/**"], concurrency.priority: high }
				    crawl: { paths: ["/crawl/**"], concurrency.priority: low }
				    one: { paths: ["/one/**"], concurrency.limit: 1 }
				    late: { paths: ["/late/**"], concurrency.limit: 1, timeout.after: 200ms }
				    free: { paths: ["/*/*.json"], concurrency.enabled: false }
				    lifted: { paths: ["/one/lifted"], concurrency.enabled: false }
				    client: { paths: ["/client/**"], concurrency.per-client: 1 }
				    trial: { paths: ["/trial/**"], concurrency: { limit: 1, report-only: true } }
				    adaptive: { paths: ["/adaptive/**"], concurrency.limit: adaptive }
				    cached: { paths: ["/adaptive/cached"], cache.ttl: 1h }
				""")
class ConcurrencyWireTests {

	private final List<Connection> held = new ArrayList<>();

	@AfterEach
	void everyPermitComesBackOnce(TestApp app) {
		Handlers handlers = app.bean(Handlers.class);
		handlers.proceed.release(100);
		handlers.waiting.forEach(Runnable::run);
		handlers.waiting.clear();
		this.held.forEach(Connection::close);
		until(() -> app.bean(ConcurrencyLimits.class).bulkheads().stream().allMatch((each) -> each.inFlight() == 0));
		handlers.proceed.drainPermits();
	}

	@Test
	void shedsBeforeTheBodyIsReadAtNoCostInQuotaAndWithNoErrorLine(TestApp app) {
		long quota = quota(app);
		hold(app, app.get("/one/block"));
		double shed = shed(app, "one", "limit", "refused");
		Reply reply = app.post("/one/ok")
			.header("Content-Type", "application/json")
			.header("Content-Length", "50")
			.send();
		reply.assertProblem(503, "OVERLOADED");
		assertThat(Logs.access(reply.requestId()).getLevel().toString()).isNotEqualTo("ERROR");
		assertThat(Logs.warnings()).isEmpty();
		assertThat(quota(app)).isEqualTo(quota - 2);
		assertThat(shed(app, "one", "limit", "refused")).isEqualTo(shed + 1);
		MeterRegistry meters = app.bean(MeterRegistry.class);
		assertThat(meters.get("gatehouse.concurrency.inflight").tag("route", "one").gauge().value()).isOne();
		assertThat(meters.get("gatehouse.concurrency.limit").tag("route", "global").gauge().value()).isEqualTo(5);
	}

	@Test
	void clientsAreSentAwayForDifferentTimes(TestApp app) {
		hold(app, app.get("/one/block"));
		assertThat(Stream.generate(() -> app.get("/one/ok").send().header("Retry-After")).limit(25).distinct())
			.hasSizeGreaterThan(1)
			.allMatch((seconds) -> seconds.matches("[1-5]"));
	}

	@Test
	void connectionStaysOpenUnlessTomcatEndsItAsAfterAny503(TestApp app) {
		hold(app, app.get("/one/block"));
		try (Connection connection = app.connect()) {
			Reply reply = app.get("/one/ok").sendOn(connection);
			assertThat(reply.status()).isEqualTo(503);
			assertThat(reply.header("Connection")).isEqualTo((app.server() == Server.TOMCAT) ? "close" : null);
			if (app.server() != Server.TOMCAT) {
				assertThat(app.get("/checkout/ok").sendOn(connection).status()).isEqualTo(200);
			}
		}
	}

	@Test
	void http2ConnectionStaysOpenOnTomcat() throws Exception {
		try (TestApp app = TestApp.on(Server.TOMCAT)
			.with(Handlers.class)
			.properties("server.http2.enabled=true", "gatehouse.routes.one.paths=/one/**",
					"gatehouse.routes.one.concurrency.limit=1")
			.start()) {
			HttpClient client = HttpClient.newHttpClient();
			HttpRequest port = HttpRequest.newBuilder(app.uri("/port")).build();
			String before = client.send(port, BodyHandlers.ofString()).body();
			hold(app, app.get("/one/block"));
			HttpResponse<String> shed = client.send(HttpRequest.newBuilder(app.uri("/one/ok")).build(),
					BodyHandlers.ofString());
			app.bean(Handlers.class).proceed.release();
			assertThat(shed.version()).isEqualTo(HttpClient.Version.HTTP_2);
			assertThat(shed.statusCode()).isEqualTo(503);
			assertThat(client.send(port, BodyHandlers.ofString()).body()).containsOnlyDigits().isEqualTo(before);
		}
	}

	@Test
	void lowerPrioritiesAreShedFirstAndNeitherProbesNorOtherBulkheadsAtAll(TestApp app) {
		IntStream.range(0, 3).forEach((i) -> hold(app, app.get("/crawl/block")));
		assertThat(app.get("/crawl/ok").send().status()).isEqualTo(503);
		hold(app, app.get("/page/block"));
		assertThat(app.get("/page/ok").send().status()).isEqualTo(503);
		hold(app, app.get("/checkout/block"));
		assertThat(app.get("/checkout/ok").send().status()).isEqualTo(503);
		assertThat(app.get("/actuator/health").send().status()).isEqualTo(200);
		assertThat(app.get("/one/ok").send().status()).isEqualTo(200);
	}

	@Test
	void onlyARouteThatLiesInsideABulkheadLiftsIt(TestApp app) {
		hold(app, app.get("/one/block"));
		assertThat(app.get("/one/report.json").send().status()).isEqualTo(503);
		assertThat(app.get("/one/lifted").send().status()).isEqualTo(200);
	}

	@Test
	void oneClientCannotTakeEveryPermit(TestApp app) {
		hold(app, app.get("/client/block").header("X-Forwarded-For", "2001:db8:0:1::1"));
		Reply refused = app.get("/client/ok").header("X-Forwarded-For", "2001:db8:0:2::2").send();
		refused.assertProblem(429, "TOO_MANY_IN_FLIGHT");
		assertThat(refused.header("Retry-After")).isEqualTo("1");
		assertThat(app.get("/client/ok").header("X-Forwarded-For", "2001:db8:1::1").send().status()).isEqualTo(200);
		assertThat(shed(app, "client", "per-client", "refused")).isOne();
	}

	@Test
	void shedRequestGivesItsClientsPermitBack(TestApp app) {
		IntStream.range(0, 4).forEach((i) -> hold(app, app.get("/page/block")));
		assertThat(Stream.generate(() -> app.get("/client/ok").send().status()).limit(3)).containsOnly(503);
	}

	@Test
	void reportOnlyLimitCountsAndLogsOnce(TestApp app) {
		hold(app, app.get("/trial/block"));
		assertThat(Stream.generate(() -> app.get("/trial/ok").send().status()).limit(3)).containsOnly(200);
		assertThat(shed(app, "trial", "limit", "reported")).isEqualTo(3);
		assertThat(Logs.warnings()).singleElement().asString().contains("gatehouse.routes.trial.concurrency.limit");
	}

	@ParameterizedTest
	@CsvSource({ "throw, 500", "error, 418", "future, 200", "failing, 500", "expiring, 503", "broken, 200",
			"forward, 200" })
	void permitComesBackHoweverTheRequestEnds(String path, int status, TestApp app) {
		Reply reply = app.get("/one/" + path).send();
		assertThat(reply.status()).isEqualTo(status);
		assertThat(reply.body()).doesNotContain("OVERLOADED");
	}

	@Test
	void waitingRequestKeepsItsPermitThoughItsClientLeaves(TestApp app) {
		hold(app, app.get("/one/poll")).reset();
		assertThat(app.get("/one/ok").send().status()).isEqualTo(503);
	}

	@ParameterizedTest
	@ValueSource(strings = { "block", "task" })
	void timedOutHandlerKeepsItsPermitUntilItReturns(String path, TestApp app) {
		Reply reply = hold(app, app.get("/late/" + path)).read();
		reply.assertProblem(503, "HANDLER_TIMEOUT");
		if (path.equals("task")) {
			Logs.access(reply.requestId());
		}
		app.get("/late/ok").send().assertProblem(503, "OVERLOADED");
	}

	@ParameterizedTest
	@ValueSource(strings = { "events", "poll" })
	void idleListenersDoNotFillAnAdaptiveLimit(String path, TestApp app) {
		hold(app, app.get("/adaptive/" + path));
		until(() -> adaptive(app).inFlight() == 0);
	}

	@Test
	void streamsCacheHitsAndRefusalsAreNoSamples(TestApp app) {
		Supplier<Long> samples = () -> adaptive(app).adaptive.samples();
		Logs.access(app.get("/adaptive/cached").send().requestId());
		long before = samples.get();
		for (String path : List.of("cached", "error", "download", "stream", "event")) {
			Logs.access(app.get("/adaptive/" + path).send().requestId());
		}
		Logs.access(app.post("/adaptive/ok").json("[" + "1,".repeat(60_000) + "1]").send().requestId());
		assertThat(samples.get()).isEqualTo(before);
		for (String path : List.of("nap", "future")) {
			Logs.access(app.get("/adaptive/" + path).send().requestId());
		}
		assertThat(samples.get()).isEqualTo(before + 2);
	}

	private Connection hold(TestApp app, Call call) {
		Connection connection = call.open();
		this.held.add(connection);
		until(app.bean(Handlers.class).arrived::tryAcquire);
		return connection;
	}

	private static Bulkhead adaptive(TestApp app) {
		return app.bean(ConcurrencyLimits.class)
			.bulkheads()
			.stream()
			.filter((each) -> each.adaptive != null)
			.findAny()
			.orElseThrow();
	}

	private static long quota(TestApp app) {
		return Long.parseLong(app.get("/page/ok").send().header("RateLimit").replaceAll(".*r=|;t.*", ""));
	}

	private static double shed(TestApp app, String route, String reason, String outcome) {
		return app.bean(MeterRegistry.class)
			.get("gatehouse.concurrency.shed")
			.tags("route", route, "reason", reason, "outcome", outcome)
			.functionCounter()
			.count();
	}

	@RestController
	static class Handlers {

		final Semaphore arrived = new Semaphore(0);

		final Semaphore proceed = new Semaphore(0);

		final Queue<Runnable> waiting = new ConcurrentLinkedQueue<>();

		@RequestMapping("/**")
		String ok() {
			return "ok";
		}

		@GetMapping("/*/block")
		String block() {
			this.arrived.release();
			this.proceed.acquireUninterruptibly();
			return "done";
		}

		@GetMapping("/port")
		String port(HttpServletRequest request) {
			return Integer.toString(request.getRemotePort());
		}

		@GetMapping("/*/nap")
		void nap() throws InterruptedException {
			// Quicker requests may be left out.
			Thread.sleep(2);
		}

		@GetMapping("/*/task")
		Callable<String> task() {
			return this::block;
		}

		@GetMapping("/*/poll")
		DeferredResult<String> poll() {
			DeferredResult<String> result = new DeferredResult<>(120_000L);
			this.waiting.add(() -> result.setResult("news"));
			this.arrived.release();
			return result;
		}

		@GetMapping("/*/events")
		SseEmitter events() {
			SseEmitter emitter = new SseEmitter(120_000L);
			this.waiting.add(emitter::complete);
			this.arrived.release();
			return emitter;
		}

		@GetMapping(path = "/*/event", produces = "text/event-stream")
		String event() {
			return "data: 1\n\n";
		}

		@GetMapping("/*/throw")
		void fail() {
			throw new IllegalStateException("On purpose");
		}

		@GetMapping("/*/error")
		void error(HttpServletResponse response) throws IOException {
			response.sendError(418);
		}

		@GetMapping("/*/forward")
		ModelAndView forward() {
			return new ModelAndView("forward:/one/ok");
		}

		@GetMapping("/*/future")
		CompletableFuture<String> future() {
			return CompletableFuture.completedFuture("done");
		}

		@GetMapping("/*/failing")
		CompletableFuture<String> failing() {
			return CompletableFuture.failedFuture(new IllegalStateException("On purpose"));
		}

		@GetMapping("/*/expiring")
		DeferredResult<String> expiring() {
			// Jetty loses a timeout that fires before it has stored the timer.
			return new DeferredResult<>(200L);
		}

		@GetMapping("/*/download")
		byte[] download() {
			return new byte[300_000];
		}

		@GetMapping("/*/stream")
		StreamingResponseBody stream() {
			return (body) -> body.write('x');
		}

		@GetMapping("/*/broken")
		StreamingResponseBody broken() {
			return (body) -> {
				body.write(new byte[200_000]);
				throw new IllegalStateException("On purpose");
			};
		}

	}

}
