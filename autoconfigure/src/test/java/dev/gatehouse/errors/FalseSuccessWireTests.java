package dev.gatehouse.errors;

import java.io.BufferedOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.Semaphore;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

import ch.qos.logback.classic.Level;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.boot.web.servlet.ServletRegistrationBean;
import org.springframework.context.annotation.Bean;
import org.springframework.http.ResponseEntity;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.ResponseBody;
import org.springframework.web.servlet.View;
import org.springframework.web.servlet.mvc.method.annotation.ResponseBodyEmitter;
import org.springframework.web.servlet.mvc.method.annotation.SseEmitter;
import org.springframework.web.servlet.mvc.method.annotation.StreamingResponseBody;

import dev.gatehouse.testing.Connection;
import dev.gatehouse.testing.Logs;
import dev.gatehouse.testing.Reply;
import dev.gatehouse.testing.Server;
import dev.gatehouse.testing.TestApp;
import dev.gatehouse.testing.WireTest;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * Failures that the server or Spring would let pass for successes, and successes that
 * must not be taken for failures.
 */
@WireTest(value = FalseSuccessWireTests.Handlers.class, sharedWith = InvalidInputWireTests.class, yaml = """
		gatehouse.routes.cached: { paths: ["/cached/**"], cache.ttl: 1m }
		""")
class FalseSuccessWireTests {

	@ParameterizedTest
	@ValueSource(
			strings = { "/stream", "/writer", "/async", "/zip", "/cached/stream", "/servlet", "/finally", "/buffered" })
	void aStreamThatIsClosedOnTheWayOutOfAFailureIsNoDownload(String path, TestApp app) {
		for (int size : List.of(0, 500, 100_000)) {
			for (String encoding : List.of("identity", "gzip", "identity")) {
				Logs.clear();
				Reply reply = app.get(path + "?size=" + size).header("Accept-Encoding", encoding).send();
				if (size <= 500 || reply.status() != 200) {
					reply.assertProblem(500, "INTERNAL_SERVER_ERROR");
					assertThat(reply.headers()).doesNotContainKeys("Content-Disposition", "Content-Encoding");
				}
				else {
					assertThat(reply.whole()).as("%s bytes as %s", size, encoding).isFalse();
				}
				Logs.access(reply.requestId());
				assertThat(Logs.warnings()).hasSize(1);
			}
		}
	}

	/**
	 * A {@code BufferedOutputStream} flushes as it closes, which sends the status.
	 */
	@ParameterizedTest
	@ValueSource(strings = { "/twice", "/cached/twice" })
	void aStreamThatIsFlushedOnTheWayOutOfAFailureEndsBroken(String path, TestApp app) {
		for (int size : List.of(0, 500, 100_000)) {
			for (String encoding : List.of("identity", "gzip", "identity")) {
				Logs.clear();
				Reply reply = app.get(path + "?size=" + size).header("Accept-Encoding", encoding).send();
				assertThat(reply.whole()).as("%s bytes as %s", size, encoding).isFalse();
				Logs.access(reply.requestId());
				assertThat(Logs.warnings()).hasSize(1);
			}
		}
	}

	@ParameterizedTest
	@ValueSource(strings = { "size=500&attachment=true", "size=100000" })
	void aDownloadIsNoSuccessHoweverLongItsFailureTakes(String query, TestApp app) {
		Reply reply = app.get("/slow-rollback?" + query).send();
		assertThat(reply.status() == 500 || !reply.whole()).isTrue();
		Logs.access(reply.requestId());
	}

	@Test
	void aDownloadWithALengthIsNotHeld(TestApp app) {
		Reply reply = app.get("/work-on?download=true").send();
		app.bean(Handlers.class).proceed.release();
		assertThat(reply.body()).isEqualTo("done");
	}

	@Test
	void aHandlerThatClosesAndWorksOnDoesNotKeepItsClientWaiting(TestApp app) {
		Reply reply = app.get("/work-on").send();
		app.bean(Handlers.class).proceed.release();
		assertThat(reply.body()).isEqualTo("done");
		assertThat(reply.header("Content-Length")).isEqualTo("4");
		assertThat(reply.header("Late")).isNull();
	}

	@ParameterizedTest
	@ValueSource(strings = { "/then-view", "/then-value", "/then-text", "/then-redirect" })
	void whatFailsAfterTheHandlerHasFinishedItsDownloadLeavesItWhole(String path, TestApp app) {
		Reply reply = app.get(path).send();
		assertThat(reply.status()).isEqualTo(200);
		assertThat(reply.whole()).isTrue();
		assertThat(reply.body()).isEqualTo("done");
	}

	@Test
	void aFailureAfterARedirectEndsAsTheServerEndsIt(TestApp app) {
		Reply reply = app.get("/redirect").send();
		if (app.server() == Server.TOMCAT) {
			reply.assertProblem(500, "INTERNAL_SERVER_ERROR");
		}
		else {
			assertThat(reply.status()).isEqualTo(302);
		}
		Logs.access(reply.requestId());
		assertThat(Logs.warnings()).hasSize(1);
		assertThat(app.get("/redirect?advised=true").send().status()).isEqualTo(302);
	}

	@ParameterizedTest
	@ValueSource(strings = { "/short", "/short?close=true", "/short?forward=true", "/short?forward=true&empty=true" })
	void aBodyThatFallsShortOfItsLengthIsNoSuccess(String path, TestApp app) {
		Reply reply = app.get(path).header("Connection", "close").send();
		assertThat(reply.status() == 500 || !reply.whole()).as(reply.toString()).isTrue();
	}

	@Test
	void aLostDatabaseIsAnErrorEvenIfAdviceThrowsItAgain(TestApp app) {
		app.get("/database").send().assertProblem(500, "INTERNAL_SERVER_ERROR");
		assertThat(Logs.warnings()).singleElement()
			.satisfies((event) -> assertThat(event.getLevel()).isEqualTo(Level.ERROR));
	}

	@Test
	void anotherClientsDepartureIsThisCallersServerError(TestApp app) {
		for (String path : List.of("/broadcast", "/broadcast-later")) {
			Connection listener = app.get("/listen").open();
			listener.readHead();
			listener.reset();
			app.get(path).send().assertProblem(500, "INTERNAL_SERVER_ERROR");
		}
	}

	@ParameterizedTest
	@ValueSource(strings = { "/advised", "/advised?close=true" })
	void adviceAnswersWithoutTheDownloadsHeaders(String path, TestApp app) {
		Reply reply = app.get(path).send();
		assertThat(reply.status() + " " + reply.body()).isEqualTo("500 sorry");
		assertThat(reply.whole()).isTrue();
		assertThat(reply.headers()).doesNotContainKeys("Cache-Control", "ETag", "Expires", "Content-Disposition")
			.containsKey("X-App");
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|', textBlock = """
			no-cache                   | true
			private                    | true
			max-age=0, must-revalidate | true
			No-Store, max-age=60       | true
			private, max-age=60        | false
			max-age=0, S-MaxAge="060"  | false
			public                     | false
			""")
	void anErrorKeepsACacheControlThatOnlyForbids(String directives, boolean kept, TestApp app) {
		for (String path : List.of("/guarded?advised=true", "/guarded")) {
			Reply reply = app.get(path).header("X-Directives", directives).send();
			assertThat(reply.status()).isEqualTo(500);
			assertThat(reply.header("Cache-Control")).as(path).isEqualTo(kept ? directives : null);
		}
	}

	private static void download(HttpServletResponse response) {
		response.setContentType("text/csv");
		response.setHeader("Content-Disposition", "attachment");
	}

	private static void failIn(OutputStream stream, int size) throws IOException {
		try (OutputStream out = stream) {
			byte[] bytes = new byte[size];
			new Random(1).nextBytes(bytes);
			out.write(bytes);
			throw new IllegalStateException("The export failed");
		}
	}

	private static void finish(HttpServletResponse response) throws IOException {
		download(response);
		try (ServletOutputStream out = response.getOutputStream()) {
			out.print("done");
		}
	}

	@Controller
	static class Handlers {

		private final Semaphore proceed = new Semaphore(0);

		private volatile ResponseBodyEmitter emitter;

		@GetMapping({ "/stream", "/cached/stream" })
		void stream(int size, HttpServletResponse response) throws IOException {
			download(response);
			failIn(response.getOutputStream(), size);
		}

		@GetMapping({ "/twice", "/cached/twice" })
		void twice(int size, HttpServletResponse response) throws IOException {
			response.setContentType("text/csv");
			try (OutputStream out = response.getOutputStream()) {
				failIn(new BufferedOutputStream(out), size);
			}
		}

		@GetMapping("/finally")
		void closeFinally(int size, HttpServletResponse response) throws IOException {
			try {
				stream(size, response);
			}
			finally {
				response.getOutputStream().close();
			}
		}

		@GetMapping("/buffered")
		void buffered(int size, HttpServletResponse response) throws IOException {
			try (OutputStream buffer = new BufferedOutputStream(response.getOutputStream())) {
				buffer.write('x');
				stream(size, response);
			}
		}

		@GetMapping("/slow-rollback")
		void slowRollback(int size, boolean attachment, HttpServletResponse response) throws Exception {
			if (attachment) {
				download(response);
			}
			try {
				failIn(response.getOutputStream(), size);
			}
			finally {
				Thread.sleep(600);
			}
		}

		@GetMapping("/writer")
		void writer(int size, HttpServletResponse response) throws IOException {
			download(response);
			try (PrintWriter out = response.getWriter()) {
				out.print("x".repeat(size));
				throw new IllegalStateException("The export failed");
			}
		}

		@GetMapping("/async")
		Callable<Void> async(int size, HttpServletResponse response) {
			return () -> {
				stream(size, response);
				return null;
			};
		}

		@GetMapping("/zip")
		StreamingResponseBody zip(int size) {
			return (out) -> {
				ZipOutputStream zip = new ZipOutputStream(out);
				zip.putNextEntry(new ZipEntry("a"));
				failIn(zip, size);
			};
		}

		@Bean
		ServletRegistrationBean<HttpServlet> servlet() {
			return new ServletRegistrationBean<>(new HttpServlet() {

				@Override
				protected void doGet(HttpServletRequest request, HttpServletResponse response) throws IOException {
					stream(Integer.parseInt(request.getParameter("size")), response);
				}

			}, "/servlet");
		}

		@GetMapping("/work-on")
		void workOn(boolean download, HttpServletResponse response) throws IOException {
			if (download) {
				download(response);
				response.setHeader("Content-Length", "4");
			}
			try (ServletOutputStream out = response.getOutputStream()) {
				out.print("done");
			}
			response.setHeader("Late", "yes");
			this.proceed.acquireUninterruptibly();
		}

		@GetMapping("/then-view")
		View thenView(HttpServletResponse response) throws IOException {
			finish(response);
			return (model, request, same) -> {
				throw new IllegalStateException("No such template");
			};
		}

		@GetMapping("/then-value")
		ResponseEntity<Object> thenValue(HttpServletResponse response) throws IOException {
			finish(response);
			return ResponseEntity.ok(Map.of("ok", true));
		}

		@GetMapping("/then-text")
		ResponseEntity<String> thenText(HttpServletResponse response) throws IOException {
			finish(response);
			return ResponseEntity.ok("ok");
		}

		@GetMapping("/then-redirect")
		void thenRedirect(HttpServletResponse response) throws IOException {
			finish(response);
			response.sendRedirect("/elsewhere");
		}

		@GetMapping("/redirect")
		void redirect(boolean advised, HttpServletResponse response) throws IOException {
			response.sendRedirect("/elsewhere");
			throw advised ? new ArithmeticException() : new IllegalStateException();
		}

		@GetMapping("/short")
		void fallShort(boolean forward, boolean close, boolean empty, HttpServletRequest request,
				HttpServletResponse response) throws Exception {
			if (forward && request.getDispatcherType() == DispatcherType.REQUEST) {
				request.getRequestDispatcher("/short").forward(request, response);
				return;
			}
			response.setContentLength(1500);
			if (!empty) {
				response.getOutputStream().print("half");
			}
			if (close) {
				response.getOutputStream().close();
			}
		}

		@GetMapping("/database")
		void database() throws SQLException {
			throw new SQLException("The connection was lost", new EOFException());
		}

		@ExceptionHandler
		void rethrow(SQLException failure) throws SQLException {
			throw failure;
		}

		@GetMapping("/listen")
		ResponseBodyEmitter listen() throws IOException {
			this.emitter = new SseEmitter(0L);
			this.emitter.send("hello");
			return this.emitter;
		}

		@GetMapping("/broadcast")
		@ResponseBody
		String broadcast() throws IOException, InterruptedException {
			while (true) {
				this.emitter.send("news");
				Thread.sleep(5);
			}
		}

		@GetMapping("/broadcast-later")
		Callable<String> broadcastLater() {
			return this::broadcast;
		}

		@GetMapping("/guarded")
		void guarded(boolean advised, HttpServletRequest request, HttpServletResponse response) {
			response.setHeader("Cache-Control", request.getHeader("X-Directives"));
			throw advised ? new ArithmeticException() : new IllegalStateException();
		}

		@GetMapping("/advised")
		void advised(boolean close, HttpServletResponse response) throws IOException {
			download(response);
			response.setContentLength(5000);
			response.setHeader("Cache-Control", "max-age=3600");
			response.setHeader("ETag", "\"1\"");
			response.setDateHeader("Expires", 4_000_000_000_000L);
			response.setHeader("X-App", "kept");
			response.getOutputStream().print("half");
			if (close) {
				response.getOutputStream().close();
			}
			throw new ArithmeticException();
		}

		@ExceptionHandler
		ResponseEntity<String> apologize(ArithmeticException failure) {
			return ResponseEntity.internalServerError().body("sorry");
		}

	}

}
