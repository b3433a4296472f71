package dev.gatehouse.errors;

import java.io.EOFException;
import java.io.IOException;
import java.net.SocketException;
import java.time.LocalDate;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;

import ch.qos.logback.classic.Level;
import io.github.resilience4j.bulkhead.Bulkhead;
import io.github.resilience4j.bulkhead.BulkheadConfig;
import io.github.resilience4j.circuitbreaker.CircuitBreaker;
import jakarta.servlet.AsyncContext;
import jakarta.servlet.Filter;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

import org.springframework.boot.jackson.autoconfigure.JsonMapperBuilderCustomizer;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.dao.DuplicateKeyException;
import org.springframework.dao.OptimisticLockingFailureException;
import org.springframework.http.HttpStatus;
import org.springframework.http.ProblemDetail;
import org.springframework.resilience.InvocationRejectedException;
import org.springframework.web.ErrorResponseException;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.context.request.async.DeferredResult;
import org.springframework.web.server.ResponseStatusException;
import org.springframework.web.servlet.mvc.method.annotation.StreamingResponseBody;
import org.springframework.web.util.ContentCachingResponseWrapper;

import dev.gatehouse.ProblemCustomizer;
import dev.gatehouse.ProblemException;
import dev.gatehouse.Stage;
import dev.gatehouse.internal.problem.StageRefusal;
import dev.gatehouse.testing.Connection;
import dev.gatehouse.testing.Logs;
import dev.gatehouse.testing.Reply;
import dev.gatehouse.testing.TestApp;
import dev.gatehouse.testing.WireTest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

@WireTest(value = { ErrorsWireTests.Handlers.class, ErrorsWireTests.Beans.class }, yaml = """
		gatehouse:
		  errors.mappings:
		    "[java.util.NoSuchElementException]": { status: 404, code: NO_SUCH_NOTE }
		    "[java.lang.ArithmeticException]": { status: 422, include-message: true }
		  routes:
		    debug: { paths: ["/debug/**"], errors.include-details: true }
		    plain: { paths: ["/plain/**"], errors.enabled: false }
		    mapped:
		      paths: ["/mapped/**"]
		      errors.mappings: { "[java.util.concurrent.RejectedExecutionException]": { status: 429 } }
		""")
class ErrorsWireTests {

	private static final String SECRET = "hunter2";

	@ParameterizedTest
	@ValueSource(strings = { "/throw/unexpected", "/callable/unexpected", "/future/unexpected", "/stream/unexpected",
			"/filter/unexpected", "/throw/error", "/throw/eof", "/callable/eof", "/future/eof", "/throw/reset",
			"/throw/reason-500", "/unwritable", "/filter-async/unexpected" })
	void unexpectedFailureIsLoggedOnceAndTellsNothing(String path, TestApp app) {
		Reply reply = app.get(path).send();
		reply.assertProblem(500, "INTERNAL_SERVER_ERROR");
		assertThat(reply.body()).doesNotContain(SECRET, "Exception");
		assertThat(Logs.accessFields(reply.requestId())).containsEntry("status", 500)
			.containsEntry("errorCode", "INTERNAL_SERVER_ERROR");
		assertThat(Logs.warnings()).singleElement().satisfies((event) -> {
			assertThat(event.getLevel()).isEqualTo(Level.ERROR);
			assertThat(event.getThrowableProxy().getStackTraceElementProxyArray()).isNotEmpty();
			assertThat(event.getMDCPropertyMap()).containsEntry("requestId", reply.requestId());
		});
	}

	@ParameterizedTest
	@CsvSource(textBlock = """
			problem,    409, OUT_OF_STOCK,          None left.
			wrapped,    409, OUT_OF_STOCK,          None left.
			annotated,  410, GONE,                  It was removed.
			reason,     402, PAYMENT_REQUIRED,      Top up first.
			response,   423, IN_USE,                Someone is editing.
			mapped,     404, NO_SUCH_NOTE,          There is nothing at this path.
			message,    422, UNPROCESSABLE_CONTENT, Cannot divide.
			duplicate,  409, DUPLICATE_KEY,         The resource already exists.
			stale,      409, CONCURRENT_UPDATE,     The resource was changed by another request.
			refusal,    503, STORE_DOWN,            Try later.
			customized, 451, EMBARGOED,             Not here.
			crowded,    503, SERVICE_UNAVAILABLE,   The service cannot answer at the moment.
			open,       503, SERVICE_UNAVAILABLE,   The service cannot answer at the moment.
			full,       503, SERVICE_UNAVAILABLE,   The service cannot answer at the moment.
			""")
	void knownFailureHasItsProblemWhereverItIsThrown(String kind, int status, String code, String detail, TestApp app) {
		for (String place : List.of("/throw/", "/callable/", "/future/", "/filter/")) {
			JsonNode problem = app.get(place + kind + "?token=1").send().assertProblem(status, code);
			assertThat(problem.path("detail").asString()).isEqualTo(detail);
			assertThat(problem.path("instance").asString()).isEqualTo(app.contextPath() + place + kind);
			assertThat(problem.path("title").asString()).isEqualTo(HttpStatus.valueOf(status).getReasonPhrase());
		}
		assertThat(Logs.warnings()).isEmpty();
	}

	@Test
	void mappingOfTheJdksRejectionCoversSprings(TestApp app) {
		app.get("/mapped/crowded").send().assertProblem(429, "TOO_MANY_REQUESTS");
	}

	@Test
	void membersGoThroughTheApplicationsMapper(TestApp app) {
		Reply reply = app.get("/throw/problem").send();
		assertThat(reply.json().path("stock").toString()).isEqualTo("{\"left\":0,\"back_on\":\"2030-01-02\"}");
		assertThat(reply.header("Retry-After")).isEqualTo("60");
	}

	@Test
	void memberThatCannotBeWrittenIsLeftOut(TestApp app) {
		assertThat(app.get("/throw/bad-member").send().assertProblem(409, "CONFLICT").has("member")).isFalse();
	}

	@Test
	void customizerThatThrowsDoesNotCostTheProblem(TestApp app) {
		app.get("/missing").header("X-Break-Customizer", "1").send().assertProblem(404, "NOT_FOUND");
		app.get("/missing").header("X-Break-Customizer", "1").send().assertProblem(404, "NOT_FOUND");
		assertThat(Logs.warnings()).hasSize(1);
	}

	@Test
	void springsOwnRefusalsKeepTheirHeaders(TestApp app) {
		app.get("/missing").header("Accept", "text/html").send().assertProblem(404, "NOT_FOUND");
		app.get("/json").header("Accept", "image/png").send().assertProblem(406, "NOT_ACCEPTABLE");
		app.get("/json").header("Accept", "text/html;;=,/").send().assertProblem(406, "NOT_ACCEPTABLE");
		Reply method = app.request("DELETE", "/json").send();
		method.assertProblem(405, "METHOD_NOT_ALLOWED");
		assertThat(method.members("Allow")).contains("GET", "POST");
		Reply type = app.post("/json").body("text/" + SECRET, "x").send();
		type.assertProblem(415, "UNSUPPORTED_MEDIA_TYPE");
		assertThat(type.header("Accept")).contains("application/json");
		assertThat(type.body()).doesNotContain(SECRET);
		assertThat(Logs.warnings()).isEmpty();
	}

	@ParameterizedTest
	@ValueSource(strings = { "/send-error", "/send-error?then=write", "/send-error?then=throw", "/raw-send-error" })
	void sendErrorBecomesAProblem(String path, TestApp app) {
		Reply reply = app.get(path).send();
		reply.assertProblem(403, "FORBIDDEN");
		assertThat(reply.body()).doesNotContain(SECRET);
		assertThat(Logs.accessFields(reply.requestId())).containsEntry("status", 403);
		assertThat(Logs.warnings()).hasSize(path.endsWith("throw") ? 1 : 0);
	}

	@Test
	void statusWithoutANameHasACode(TestApp app) {
		app.get("/send-error?status=499").send().assertProblem(499, "HTTP_499");
	}

	@ParameterizedTest
	@ValueSource(strings = { "/begun/unexpected", "/begun/problem", "/begun/refusal", "/wrapped/begun/problem" })
	void whatTheHandlerHadBegunIsDiscarded(String path, TestApp app) {
		Reply reply = app.get(path).send();
		assertThat(reply.header("Content-Type")).isEqualTo("application/problem+json");
		assertThat(reply.json().path("status").asInt()).isEqualTo(reply.status());
		assertThat(reply.headers()).doesNotContainKeys("Content-Encoding", "Content-Language", "Cache-Control", "ETag");
		assertThat(reply.lines("Set-Cookie")).containsExactly("a=1", "b=2");
		assertThat(reply.header("X-Frame-Options")).isEqualTo("DENY");
		assertThat(reply.header("X-Content-Type-Options")).isEqualTo("nosniff");
		assertThat(reply.header("Date")).isNotNull();
	}

	@Test
	void headHasNoBodyAndLeavesTheConnectionUsable(TestApp app) {
		try (Connection connection = app.connect()) {
			Reply head = app.request("HEAD", "/throw/problem").sendOn(connection);
			assertThat(head.status()).isEqualTo(409);
			assertThat(head.header("Content-Type")).isEqualTo("application/problem+json");
			assertThat(app.request("HEAD", "/send-error").sendOn(connection).status()).isEqualTo(403);
			assertThat(app.get("/json").sendOn(connection).status()).isEqualTo(200);
		}
	}

	@Test
	void asyncWorkThatNeverEndsIsAProblem(TestApp app) {
		app.get("/never").send().assertProblem(503, "SERVICE_UNAVAILABLE");
		app.get("/raw-never").send().assertProblem(500, "INTERNAL_SERVER_ERROR");
	}

	@Test
	void parametersThatTheServerCannotParseAreTheClientsFault(TestApp app) {
		app.get("/send-error?then=%zz").send().assertProblem(400, "BAD_REQUEST");
		assertThat(Logs.warnings()).isEmpty();
	}

	@Test
	void returnedProblemGainsTheMembers(TestApp app) {
		app.get("/returned").send().assertProblem(409, "CONFLICT");
		app.get("/returned").send().assertProblem(409, "CONFLICT");
		assertThat(Handlers.SHARED.getProperties()).isNull();
	}

	@Test
	void routeShowsDetails(TestApp app) {
		JsonNode problem = app.get("/debug/unexpected").send().assertProblem(500, "INTERNAL_SERVER_ERROR");
		assertThat(problem.path("message").asString()).isEqualTo(SECRET);
		assertThat(problem.path("exception").asString()).isEqualTo(IllegalStateException.class.getName());
		assertThat(problem.path("stackTrace").size()).isGreaterThan(5);
	}

	@Test
	void routeSwitchesTheStageOff(TestApp app) {
		Reply reply = app.get("/plain/unexpected").send();
		assertThat(reply.status()).isEqualTo(500);
		assertThat(reply.json().propertyNames()).contains("timestamp").doesNotContain("code");
		app.get("/plain/refusal").send().assertProblem(503, "STORE_DOWN");
	}

	static String fail(String kind) throws Exception {
		throw switch (kind) {
			case "problem" -> outOfStock();
			case "wrapped" -> new IllegalStateException(SECRET, new IOException(outOfStock()));
			case "annotated" -> new Removed();
			case "reason" -> new ResponseStatusException(HttpStatus.PAYMENT_REQUIRED, "Top up first.");
			case "reason-500" -> new ResponseStatusException(HttpStatus.INTERNAL_SERVER_ERROR, SECRET);
			case "response" -> {
				ProblemDetail body = ProblemDetail.forStatusAndDetail(HttpStatus.LOCKED, "Someone is editing.");
				body.setProperty("code", "IN_USE");
				yield new ErrorResponseException(HttpStatus.LOCKED, body, null);
			}
			case "mapped" -> new java.util.InputMismatchException(SECRET);
			case "message" -> new ArithmeticException("Cannot divide.");
			case "duplicate" -> new DuplicateKeyException(SECRET);
			case "stale" -> new OptimisticLockingFailureException(SECRET);
			case "refusal" -> new IOException(
					new StageRefusal(Stage.RATE_LIMIT, HttpStatus.SERVICE_UNAVAILABLE, "STORE_DOWN", "Try later."));
			case "customized" -> new SecurityException(SECRET);
			case "bad-member" -> ProblemException.conflict("No.").with("member", new Unwritable());
			case "status-eof" -> new ResponseStatusException(HttpStatus.BAD_GATEWAY, SECRET, new EOFException());
			case "crowded" -> new InvocationRejectedException(SECRET, SECRET);
			case "open" -> {
				CircuitBreaker breaker = CircuitBreaker.ofDefaults(SECRET);
				breaker.transitionToForcedOpenState();
				yield (Exception) catchThrowable(breaker::acquirePermission);
			}
			case "full" -> (Exception) catchThrowable(
					Bulkhead.of(SECRET, BulkheadConfig.custom().maxConcurrentCalls(0).build())::acquirePermission);
			case "eof" -> new EOFException(SECRET);
			case "reset" -> new SocketException("Connection reset by peer");
			case "error" -> throw new AssertionError(SECRET);
			default -> new IllegalStateException(SECRET);
		};
	}

	private static ProblemException outOfStock() {
		return new ProblemException(HttpStatus.CONFLICT, "OUT_OF_STOCK", "None left.")
			.with("stock", new Stock(0, LocalDate.of(2030, 1, 2)))
			.withHeader("Retry-After", "60");
	}

	record Stock(int left, LocalDate backOn) {
	}

	static class Unwritable {

		public String getValue() {
			throw new IllegalStateException(SECRET);
		}

	}

	@SuppressWarnings("serial")
	@ResponseStatus(code = HttpStatus.GONE, reason = "It was removed.")
	static class Removed extends RuntimeException {

	}

	@Configuration(proxyBeanMethods = false)
	static class Beans {

		@Bean
		JsonMapperBuilderCustomizer snakeCase() {
			return (builder) -> builder
				.propertyNamingStrategy(tools.jackson.databind.PropertyNamingStrategies.SNAKE_CASE);
		}

		@Bean
		ProblemCustomizer embargo() {
			return (problem, failure, request) -> {
				if (request.getHeader("X-Break-Customizer") != null) {
					throw new IllegalStateException();
				}
				if (failure instanceof SecurityException) {
					problem.setStatus(451);
					problem.setDetail("Not here.");
					problem.setProperty("code", "EMBARGOED");
				}
			};
		}

		@Bean
		Filter failingFilter() {
			return (request, response, chain) -> {
				String uri = ((HttpServletRequest) request).getRequestURI();
				if (uri.contains("/wrapped/")) {
					ContentCachingResponseWrapper wrapper = new ContentCachingResponseWrapper(
							(HttpServletResponse) response);
					chain.doFilter(request, wrapper);
					wrapper.copyBodyToResponse();
					return;
				}
				if (uri.contains("/filter-async/")) {
					request.startAsync();
				}
				try {
					if (uri.contains("/filter")) {
						fail(uri.substring(uri.lastIndexOf('/') + 1));
					}
				}
				catch (Exception ex) {
					throw new ServletException(ex);
				}
				chain.doFilter(request, response);
			};
		}

	}

	@RestController
	static class Handlers {

		static final ProblemDetail SHARED = ProblemDetail.forStatus(409);

		@GetMapping({ "/throw/{kind}", "/debug/{kind}", "/plain/{kind}", "/mapped/{kind}" })
		String blocking(@PathVariable String kind) throws Exception {
			return fail(kind);
		}

		@GetMapping("/callable/{kind}")
		Callable<String> callable(@PathVariable String kind) {
			return () -> fail(kind);
		}

		@GetMapping("/future/{kind}")
		CompletableFuture<String> future(@PathVariable String kind) {
			return CompletableFuture.failedFuture(catchThrowable(() -> fail(kind)));
		}

		@GetMapping("/stream/{kind}")
		StreamingResponseBody stream(@PathVariable String kind) {
			return (out) -> {
				throw new IOException(catchThrowable(() -> fail(kind)));
			};
		}

		@GetMapping({ "/begun/{kind}", "/wrapped/begun/{kind}" })
		void begun(@PathVariable String kind, HttpServletResponse response) throws Exception {
			response.setContentType("text/csv;charset=UTF-16");
			response.setContentLength(5000);
			response.setLocale(Locale.FRENCH);
			response.setHeader("Content-Encoding", "br");
			response.setHeader("Cache-Control", "public, max-age=3600");
			response.setHeader("ETag", "\"1\"");
			response.setHeader("X-Frame-Options", "DENY");
			response.addHeader("Set-Cookie", "a=1");
			response.addHeader("Set-Cookie", "b=2");
			response.getWriter().write("half");
			fail(kind);
		}

		@GetMapping("/unwritable")
		Unwritable unwritable() {
			return new Unwritable();
		}

		@GetMapping("/json")
		Map<String, String> read() {
			return Map.of();
		}

		@PostMapping("/json")
		void write(@RequestBody Stock stock) {
		}

		@GetMapping("/send-error")
		void sendError(@RequestParam(defaultValue = "403") int status, @RequestParam(defaultValue = "") String then,
				HttpServletResponse response) throws Exception {
			response.sendError(status, SECRET);
			if (then.equals("write")) {
				response.setStatus(200);
				response.getWriter().write(SECRET);
			}
			if (then.equals("throw")) {
				fail("unexpected");
			}
		}

		@GetMapping("/raw-send-error")
		void rawSendError(HttpServletRequest request, HttpServletResponse unused) throws IOException {
			AsyncContext async = request.startAsync();
			((HttpServletResponse) async.getResponse()).sendError(403, SECRET);
			async.complete();
		}

		@GetMapping("/never")
		DeferredResult<String> never() {
			return new DeferredResult<>(300L);
		}

		@GetMapping("/raw-never")
		void rawNever(HttpServletRequest request, HttpServletResponse unused) {
			request.startAsync().setTimeout(300);
		}

		@GetMapping("/returned")
		ProblemDetail returned() {
			return SHARED;
		}

	}

}
