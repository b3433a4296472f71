package dev.gatehouse.accesslog;

import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Stream;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.turbo.TurboFilter;
import ch.qos.logback.core.spi.FilterReply;
import jakarta.servlet.AsyncContext;
import jakarta.servlet.Filter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;
import org.slf4j.Marker;

import org.springframework.context.annotation.Bean;
import org.springframework.http.ResponseEntity;
import org.springframework.util.Assert;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.servlet.ModelAndView;
import org.springframework.web.servlet.mvc.method.annotation.StreamingResponseBody;

import dev.gatehouse.testing.Connection;
import dev.gatehouse.testing.Logs;
import dev.gatehouse.testing.Reply;
import dev.gatehouse.testing.TestApp;
import dev.gatehouse.testing.WireTest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

@WireTest(value = AccessLogWireTests.Handlers.class, yaml = """
		gatehouse:
		  access-log: { slow-threshold: 0, redact: [iban] }
		  routes:
		    combined: { paths: ["/combined/**"], access-log.format: combined }
		    common: { paths: ["/common/**"], access-log.format: common }
		    dev: { paths: ["/dev/**"], access-log.format: dev }
		    slow: { paths: ["/slow/**"], access-log: { slow-threshold: 1ns, sample-rate: 0 } }
		    sampled: { paths: ["/sampled/**"], access-log.sample-rate: 0 }
		    verbose:
		      paths: ["/verbose/**"]
		      access-log: { headers: [Accept, Authorization, Cookie, Referer], body: { enabled: true, max-size: 80B } }
		""")
class AccessLogWireTests {

	@Test
	void eventHasItsFields(TestApp app) {
		Reply reply = app.get("/any/hello?page=2").header("User-Agent", "tests/1").send();
		Map<String, Object> fields = Logs.accessFields(reply.requestId());
		assertThat((Double) fields.remove("durationMs")).isPositive();
		assertThat(fields).isEqualTo(Map.of("method", "GET", "path", app.contextPath() + "/any/hello", "query",
				"page=2", "route", "/*/hello", "status", 200, "bytes", 5L, "clientAddress", "127.0.0.1", "userAgent",
				"tests/1", "aborted", false));
		assertThat(Logs.access(reply.requestId()).getLevel()).isEqualTo(Level.INFO);
	}

	@ParameterizedTest
	@CsvSource({ "async,201", "async-fails,500", "fails,500", "filter-fails,500", "send-error,418", "forward,200",
			"raw-async,202", "missing,404" })
	void oneEventHasTheFinalStatusAndOriginalPath(String way, int status, TestApp app) {
		Reply reply = app.get("/any/" + way).send();
		assertThat(reply.status()).isEqualTo(status);
		assertThat(Logs.accessFields(reply.requestId())).containsEntry("status", status)
			.containsEntry("path", app.contextPath() + "/any/" + way)
			.containsEntry("aborted", false);
	}

	@Test
	void answerThatLeavesTheBodyUnreadIsNotAborted(TestApp app) {
		try (Connection connection = app.post("/any/missing")
			.header("Content-Length", "9")
			.header("Expect", "100-continue")
			.open()) {
			assertThat(Logs.accessFields(connection.read().requestId())).containsEntry("status", 404)
				.containsEntry("aborted", false);
		}
	}

	@ParameterizedTest
	@ValueSource(strings = { "endless", "endless-async" })
	void clientThatLeftIsMarked(String way, TestApp app) {
		Connection connection = app.get("/any/" + way).open();
		String id = connection.readHead().requestId();
		connection.reset();
		assertThat(Logs.accessFields(id)).containsEntry("aborted", true).containsEntry("status", 200);
		assertThat(message(id)).endsWith(" aborted");
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|',
			textBlock = """
					any      | GET \\S*/any/hello\\?a=1 200 [\\d.]+ms
					dev      | GET \\S*/dev/hello\\?a=1 200 [\\d.]+ ms - 5
					common   | 127.0.0.1 - - \\[\\d\\d/\\w{3}/\\d{4}(:\\d\\d){3} [+-]\\d{4}] "GET \\S*/common/hello\\?a=1 HTTP/1.1" 200 5
					combined | .*" 200 5 "https://a.example/\\?token=\\[REDACTED]" "say \\\\"hi\\\\""
					""")
	void formats(String route, String pattern, TestApp app) {
		Reply reply = app.get("/" + route + "/hello?a=1")
			.header("Referer", "https://a.example/?token=hush")
			.header("User-Agent", "say \"hi\"")
			.send();
		assertThat(message(reply.requestId())).matches(pattern);
	}

	@Test
	void slowRequestIsAWarningAndIsNeverSampledOut(TestApp app) {
		assertThat(Logs.access(app.get("/slow/hello").send().requestId()).getLevel()).isEqualTo(Level.WARN);
	}

	@Test
	void samplingAndProbesDropOnlySuccesses(TestApp app) {
		try (Connection connection = app.connect()) {
			List<String> quiet = Stream.of("/sampled/hello", "/actuator/health/liveness")
				.map((path) -> app.get(path).sendOn(connection).requestId())
				.toList();
			for (String path : List.of("/sampled/missing", "/sampled/fails", "/actuator/health/readiness")) {
				Logs.access((path.endsWith("missing") ? app.get(path).sendOn(connection) : app.get(path).send())
					.requestId());
			}
			assertThat(Logs.from("gatehouse.access")).extracting((event) -> event.getMDCPropertyMap().get("requestId"))
				.doesNotContainAnyElementsOf(quiet);
		}
	}

	@Test
	void credentialsAreRedactedAndTheHandlerGetsTheWholeBody(TestApp app) {
		String body = "{\"a\":[{\"Pass_Word\":{\"x\":\"hush\"},\"iban\":\"hush\"}],\"n\":1,\"note\":\""
				+ "x".repeat(200) + "\"}";
		Reply reply = app.post("/verbose/echo;jsessionid=hush?access_token=hush&page=1")
			.header("Authorization", "Bearer hush")
			.header("Cookie", "a=hush")
			.header("Referer", "https://a.example/?api_key=hush")
			.header("Accept", "*/*")
			.json(body)
			.send();
		assertThat(reply.body()).isEqualTo(body);
		Map<String, Object> fields = Logs.accessFields(reply.requestId());
		assertThat(fields + message(reply.requestId())).doesNotContain("hush");
		assertThat(fields).containsEntry("query", "access_token=[REDACTED]&page=1")
			.containsEntry("requestBody",
					"{\"a\":[{\"Pass_Word\":\"[REDACTED]\",\"iban\":\"[REDACTED]\"}],\"n\":1,\"note\"...")
			.containsEntry("requestHeaders", Map.of("accept", "*/*", "authorization", "[REDACTED]", "cookie",
					"[REDACTED]", "referer", "[REDACTED]"));
	}

	@Test
	void formIsLoggedRedactedAndOnOneLine(TestApp app) {
		Reply reply = app.post("/verbose/form")
			.body("application/x-www-form-urlencoded", "name=a\nb&user[password]=hush")
			.send();
		assertThat(reply.body()).isEqualTo("a\nb");
		assertThat(Logs.accessFields(reply.requestId())).containsEntry("requestBody",
				"name=a\\u000ab&user[password]=[REDACTED]");
	}

	@Test
	void keysThatAHandlerLeftInTheMdcStayOutOfTheEvent(TestApp app) {
		assertThat(Logs.access(app.get("/any/litter").send().requestId()).getMDCPropertyMap())
			.containsOnlyKeys("requestId");
	}

	@Test
	void loggingFaultDoesNotFailRequests(TestApp app) {
		TurboFilter broken = new TurboFilter() {

			@Override
			public FilterReply decide(Marker marker, ch.qos.logback.classic.Logger logger, Level level, String format,
					Object[] params, Throwable failure) {
				if (logger.getName().equals("gatehouse.access") && level == Level.INFO) {
					throw new IllegalStateException("disk full");
				}
				return FilterReply.NEUTRAL;
			}

		};
		ch.qos.logback.classic.LoggerContext logback = (ch.qos.logback.classic.LoggerContext) LoggerFactory
			.getILoggerFactory();
		logback.addTurboFilter(broken);
		try (Connection connection = app.connect()) {
			assertThat(app.get("/any/hello").sendOn(connection).body()).isEqualTo("hello");
			assertThat(app.get("/any/hello").sendOn(connection).body()).isEqualTo("hello");
			await().until(() -> Logs.warnings().size() >= 2);
		}
		finally {
			logback.getTurboFilterList().remove(broken);
		}
	}

	private static String message(String requestId) {
		ILoggingEvent event = Logs.access(requestId);
		return event.getFormattedMessage();
	}

	@RestController
	static class Handlers {

		@Bean
		Filter failingFilter() {
			return (request, response, chain) -> {
				Assert.state(!((HttpServletRequest) request).getRequestURI().endsWith("/filter-fails"), "broken");
				chain.doFilter(request, response);
			};
		}

		@GetMapping({ "/*/hello", "/actuator/health/liveness" })
		String hello() {
			return "hello";
		}

		@GetMapping("/actuator/health/readiness")
		ResponseEntity<String> notReady() {
			return ResponseEntity.status(503).body("down");
		}

		@GetMapping("/*/async")
		Callable<ResponseEntity<String>> async() {
			return () -> ResponseEntity.status(201).body("made");
		}

		@GetMapping("/*/async-fails")
		Callable<String> asyncFails() {
			return this::fails;
		}

		@GetMapping("/*/fails")
		String fails() {
			throw new IllegalStateException();
		}

		@GetMapping("/*/send-error")
		void sendError(HttpServletResponse response) throws IOException {
			response.sendError(418);
		}

		@GetMapping("/*/forward")
		ModelAndView forward() {
			return new ModelAndView("forward:/other/hello");
		}

		@GetMapping("/*/raw-async")
		void rawAsync(HttpServletRequest request, HttpServletResponse response) {
			AsyncContext async = request.startAsync();
			async.start(() -> {
				((HttpServletResponse) async.getResponse()).setStatus(202);
				async.complete();
			});
		}

		@GetMapping("/*/endless")
		void endless(OutputStream out) throws IOException {
			for (int i = 0; i < 100_000; i++) {
				out.write(new byte[8192]);
				out.flush();
			}
		}

		@GetMapping("/*/endless-async")
		StreamingResponseBody endlessAsync() {
			return this::endless;
		}

		@PostMapping("/*/echo")
		String echo(@RequestBody String body) {
			return body;
		}

		@PostMapping("/*/form")
		String form(@RequestParam String name) {
			return name;
		}

		@GetMapping("/*/litter")
		void litter() {
			MDC.put("path", "mine");
		}

	}

}
