package dev.gatehouse.errors;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

import jakarta.servlet.Filter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.LoggerFactory;

import org.springframework.context.annotation.Bean;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.bind.annotation.RestControllerAdvice;
import org.springframework.web.servlet.mvc.method.annotation.ResponseBodyEmitter;
import org.springframework.web.servlet.mvc.method.annotation.SseEmitter;
import org.springframework.web.servlet.mvc.method.annotation.StreamingResponseBody;

import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.testing.Call;
import dev.gatehouse.testing.Connection;
import dev.gatehouse.testing.Logs;
import dev.gatehouse.testing.Reply;
import dev.gatehouse.testing.TestApp;
import dev.gatehouse.testing.WireTest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

@WireTest(value = { BrokenResponseWireTests.Handlers.class, BrokenResponseWireTests.CatchAll.class,
		BrokenResponseWireTests.Uploads.class }, yaml = """
				server.tomcat.connection-timeout: 2s
				server.jetty.connection-idle-timeout: 2s
				""")
class BrokenResponseWireTests {

	private static final byte[] HALF = "half".getBytes(StandardCharsets.US_ASCII);

	@ParameterizedTest
	@ValueSource(strings = { "/blocking/unexpected", "/blocking/eof", "/blocking/problem", "/blocking/error",
			"/sized/unexpected", "/streaming/unexpected", "/streaming/eof", "/streaming/reset", "/emitter/unexpected",
			"/filter/unexpected", "/stalled" })
	void failureAfterTheResponseHasBegunBreaksTheConnection(String path, TestApp app) {
		for (String encoding : List.of("identity", "gzip")) {
			Logs.clear();
			Reply reply = app.get(path).header("Accept-Encoding", encoding).send();
			assertThat(reply.status()).isEqualTo(200);
			assertThat(reply.whole()).isFalse();
			assertThat(reply.body()).doesNotContain("caught");
			assertThat(Logs.accessFields(reply.requestId())).containsEntry("aborted", true);
			assertThat(Logs.warnings()).singleElement()
				.satisfies((event) -> assertThat(event.getFormattedMessage()).contains("after its response had begun"));
		}
	}

	@Test
	void lateRefusalBreaksTheConnectionWithoutAStack(TestApp app) {
		Reply reply = app.get("/blocking/refusal").send();
		assertThat(reply.whole()).isFalse();
		assertThat(Logs.accessFields(reply.requestId())).containsEntry("errorCode", "STORE_DOWN");
		assertThat(Logs.warnings()).isEmpty();
	}

	@Test
	void waitingResponseCanBeBrokenFromAnotherThread(TestApp app) {
		Reply reply = app.get("/aborted").send();
		assertThat(reply.whole()).isFalse();
		assertThat(Logs.accessFields(reply.requestId())).containsEntry("aborted", true);
	}

	@Test
	void eventStreamThatTimesOutEndsCleanly(TestApp app) {
		Reply reply = app.get("/events").send();
		assertThat(reply.whole()).isTrue();
		assertThat(reply.body()).endsWith("half\n\n");
		Logs.access(reply.requestId());
		assertThat(Logs.warnings()).isEmpty();
	}

	@ParameterizedTest
	@ValueSource(strings = { "/endless", "/endless-stream", "/endless-json", "/endless-events" })
	void clientThatLeavesADownloadIsNoError(String path, TestApp app) {
		Connection connection = app.get(path).open();
		String id = connection.readHead().requestId();
		connection.reset();
		assertThat(Logs.accessFields(id)).containsEntry("aborted", true);
		assertThat(Logs.warnings()).isEmpty();
	}

	@Test
	void clientThatLeavesAnUploadIsNoError(TestApp app) {
		String id = "left-" + app.port();
		Connection connection = upload(app, id).header("Expect", "100-continue").open();
		assertThat(connection.read().status()).isEqualTo(100);
		connection.write("[1,").close();
		assertThat(Logs.accessFields(id)).containsEntry("aborted", true).containsEntry("status", 400);
		assertThat(Logs.warnings()).isEmpty();
	}

	@Test
	void uploadThatStallsIsATimeout(TestApp app) {
		try (Connection connection = upload(app, "stalled").open()) {
			connection.write("[1,").read().assertProblem(408, "REQUEST_TIMEOUT");
		}
		assertThat(Logs.warnings()).isEmpty();
	}

	private static Call upload(TestApp app, String id) {
		return app.post("/upload")
			.header("X-Request-Id", id)
			.header("Content-Type", "application/json")
			.header("Content-Length", "1000");
	}

	private static void failHalfway(OutputStream out, String kind) throws IOException {
		out.write(HALF);
		out.flush();
		try {
			ErrorsWireTests.fail(kind);
		}
		catch (IOException | RuntimeException ex) {
			throw ex;
		}
		catch (Exception ex) {
			throw new IllegalStateException(ex);
		}
	}

	private static void pour(OutputStream out) throws IOException {
		while (true) {
			out.write(new byte[8192]);
		}
	}

	/**
	 * What many applications have, and what must not get to finish a broken response.
	 */
	@RestControllerAdvice(assignableTypes = Handlers.class)
	static class CatchAll {

		@ExceptionHandler
		String handle(Exception failure) {
			LoggerFactory.getLogger(CatchAll.class).error("caught", failure);
			return "caught";
		}

	}

	@RestController
	static class Uploads {

		@PostMapping("/upload")
		void upload(@RequestBody List<Integer> numbers) {
		}

	}

	@RestController
	static class Handlers {

		@GetMapping("/blocking/{kind}")
		void blocking(@PathVariable String kind, HttpServletResponse response) throws IOException {
			response.setContentType("text/plain");
			failHalfway(response.getOutputStream(), kind);
		}

		@GetMapping("/sized/{kind}")
		void sized(@PathVariable String kind, HttpServletResponse response) throws IOException {
			response.setContentLength(8);
			failHalfway(response.getOutputStream(), kind);
		}

		@GetMapping("/streaming/{kind}")
		StreamingResponseBody streaming(@PathVariable String kind, HttpServletResponse response) {
			return (out) -> {
				out.write(HALF);
				response.flushBuffer();
				failHalfway(out, kind);
			};
		}

		@GetMapping("/emitter/{kind}")
		ResponseBodyEmitter emitter() throws IOException {
			ResponseBodyEmitter emitter = new ResponseBodyEmitter();
			emitter.send("half");
			emitter.completeWithError(new IllegalStateException());
			return emitter;
		}

		@GetMapping("/stalled")
		ResponseBodyEmitter stalled() throws IOException {
			ResponseBodyEmitter emitter = new ResponseBodyEmitter(300L);
			emitter.send("half");
			return emitter;
		}

		@GetMapping("/events")
		SseEmitter events() throws IOException {
			SseEmitter emitter = new SseEmitter(300L);
			emitter.send("half");
			return emitter;
		}

		@GetMapping("/endless")
		void endless(HttpServletResponse response) throws IOException {
			pour(response.getOutputStream());
		}

		@GetMapping("/endless-stream")
		StreamingResponseBody endlessStream() {
			return BrokenResponseWireTests::pour;
		}

		@GetMapping("/endless-json")
		Iterator<String> endlessJson() {
			return Stream.generate(() -> "more").iterator();
		}

		@GetMapping("/endless-events")
		SseEmitter endlessEvents() {
			SseEmitter emitter = new SseEmitter(0L);
			CompletableFuture.runAsync(() -> catchThrowable(() -> {
				while (true) {
					emitter.send("more");
					Thread.sleep(5);
				}
			}));
			return emitter;
		}

		@GetMapping("/aborted")
		void aborted(HttpServletRequest request, HttpServletResponse response) throws IOException {
			Exchange exchange = Exchange.of(request);
			request.startAsync().setTimeout(0);
			response.flushBuffer();
			CompletableFuture.delayedExecutor(200, TimeUnit.MILLISECONDS)
				.execute(() -> exchange.abort(new IOException()));
		}

		@Bean
		Filter failingFilter() {
			return (request, response, chain) -> {
				if (((HttpServletRequest) request).getRequestURI().contains("/filter/")) {
					failHalfway(response.getOutputStream(), "unexpected");
				}
				chain.doFilter(request, response);
			};
		}

	}

}
