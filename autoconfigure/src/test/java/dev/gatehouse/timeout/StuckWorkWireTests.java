package dev.gatehouse.timeout;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.function.Predicate;
import java.util.stream.Stream;

import ch.qos.logback.classic.spi.ILoggingEvent;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.Filter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpSession;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.context.annotation.Bean;
import org.springframework.session.MapSession;
import org.springframework.session.MapSessionRepository;
import org.springframework.session.web.http.SessionRepositoryFilter;
import org.springframework.util.Assert;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.context.request.async.DeferredResult;
import org.springframework.web.filter.ShallowEtagHeaderFilter;
import org.springframework.web.servlet.ModelAndView;

import dev.gatehouse.ProblemException;
import dev.gatehouse.Stage;
import dev.gatehouse.testing.Connection;
import dev.gatehouse.testing.Logs;
import dev.gatehouse.testing.Overlapping;
import dev.gatehouse.testing.Reply;
import dev.gatehouse.testing.Server;
import dev.gatehouse.testing.TestApp;
import dev.gatehouse.testing.WireTest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/**
 * Work that outlasts its deadline in other places than a handler's plain wait.
 */
@WireTest(value = StuckWorkWireTests.Handlers.class, sharedWith = TimeoutWireTests.class, yaml = """
		gatehouse.routes:
		  stuck: { paths: ["/stuck/**"], timeout.after: 400ms }
		  spared: { paths: ["/spared/**"], timeout: { after: 400ms, interrupt: false } }
		  download: { paths: ["/download"], timeout: { after: 1s, until: first-byte } }
		  tagged: { paths: ["/tagged/download"], timeout: { after: 1s, until: first-byte }, cache.etag: true }
		""")
class StuckWorkWireTests {

	private Handlers handlers;

	@BeforeEach
	void warmUp(TestApp app) {
		this.handlers = app.bean(Handlers.class);
		this.handlers.work.clear();
		app.get("/warm").send();
	}

	@AfterEach
	void letAllGo() {
		this.handlers.work.values().forEach(Work::letGo);
	}

	@TestFactory
	Stream<DynamicTest> aSlowSessionStoreIsUnderTheDeadline(TestApp app) {
		return Overlapping.cases(List.of("body", "none", "redirect"), (answer) -> {
			Reply reply = app.get("/stuck/session/" + answer).header("Accept-Encoding", "gzip").send();
			reply.assertProblem(503, "HANDLER_TIMEOUT");
			work(answer).letGo();
			assertThat(Logs.accessFields(reply.requestId())).containsEntry("status", 503);
			assertThat(Logs.warnings()).isEmpty();
		});
	}

	@TestFactory
	Stream<DynamicTest> aFinishedResponseLeavesAndTheInterruptIsLogged(TestApp app) {
		Map<String, Integer> statuses = new TreeMap<>(
				Map.of("redirect", 302, "length", 202, "close", 202, "no-content", 204));
		return Overlapping.cases(List.copyOf(statuses.keySet()), (how) -> {
			Reply reply = app.get("/stuck/finished/" + how).send();
			assertThat(reply.status()).isEqualTo(statuses.get(how));
			assertThat(reply.whole()).isTrue();
			Predicate<String> ofAnotherCase = (warning) -> statuses.keySet()
				.stream()
				.anyMatch((other) -> !other.equals(how) && warning.contains("/stuck/finished/" + other));
			await().untilAsserted(() -> assertThat(Logs.warnings()).map(ILoggingEvent::getFormattedMessage)
				.filteredOn(ofAnotherCase.negate())
				.singleElement()
				.asString()
				.contains("/stuck/finished/" + how, "interrupted", reply.requestId()));
			work(how).letGo();
			assertThat(Logs.accessFields(reply.requestId())).containsEntry("status", statuses.get(how))
				.containsEntry("errorCode", "HANDLER_TIMEOUT");
		});
	}

	@Test
	void aHandlerThatIsStuckAfterAForwardKeepsNobodyWaiting(TestApp app) {
		Reply reply = app.get("/stuck/forwarded").send();
		work("forwarded").letGo();
		// Tomcat sends nothing of a forward's response until the dispatch is over.
		assertThat(reply.status()).isEqualTo((app.server() == Server.TOMCAT) ? 503 : 200);
		assertThat(reply.whole()).isTrue();
		Logs.access(reply.requestId());
	}

	@TestFactory
	Stream<DynamicTest> whatAnEarlyFilterHasBufferedStaysOutOfTheAnswer(TestApp app) {
		return Overlapping.cases(List.of("block", "stuck", "async"), (how) -> {
			Reply reply = app.get("/stuck/buffered/" + how).send();
			work(how).letGo();
			reply.assertProblem(503, "HANDLER_TIMEOUT");
			Logs.access(reply.requestId());
			assertThat(Logs.warnings()).isEmpty();
		});
	}

	@Test
	void whatAnEarlyFilterHasBufferedStaysOutOfAFailure(TestApp app) {
		Reply reply = app.get("/stuck/buffered/async-fail").send();
		reply.assertProblem(500, "INTERNAL_SERVER_ERROR");
		Logs.access(reply.requestId());
		assertThat(Logs.warnings()).hasSize(1);
	}

	@Test
	void slowCallbacksDelayNoAnswer(TestApp app) {
		List<Connection> slow = Stream.generate(() -> app.get("/stuck/slow-callback").open()).limit(40).toList();
		await().until(() -> work("callback").events.size() == 40);
		app.get("/stuck/deferred").send().assertProblem(503, "HANDLER_TIMEOUT");
		List<Reply> replies = slow.stream().map(Connection::read).toList();
		work("callback").letGo();
		for (Reply reply : replies) {
			reply.assertProblem(503, "HANDLER_TIMEOUT");
			assertThat(Logs.accessFields(reply.requestId())).containsEntry("status", 503);
		}
		slow.forEach(Connection::close);
		assertThat(Logs.warnings()).isEmpty();
	}

	@TestFactory
	Stream<DynamicTest> withoutTheInterruptTheAnswerAndTheCancellationStillCome(TestApp app) {
		return Overlapping.cases(List.of("blocking", "callable"), (how) -> {
			Work work = work(how);
			app.get("/spared/" + how).send().assertProblem(503, "HANDLER_TIMEOUT");
			await().until(() -> work.events.contains("cancelled"));
			work.letGo();
			await().untilAsserted(() -> assertThat(work.events).containsExactly("cancelled", "interrupted: false"));
		});
	}

	@TestFactory
	Stream<DynamicTest> aSteadyDownloadHasItsFirstByte(TestApp app) {
		return Overlapping.cases(List.of(new Download("/download", "identity"), new Download("/download", "gzip"),
				new Download("/tagged/download", "identity")), (download) -> {
					Reply reply = app.get(download.path()).header("Accept-Encoding", download.encoding()).send();
					assertThat(reply.status()).isEqualTo(200);
					assertThat(reply.whole()).isTrue();
				});
	}

	@Test
	void theAnnotationHoldsWhenTheGuessAtTheHandlerWasWrong(TestApp app) {
		String form = "application/x-www-form-urlencoded";
		app.post("/otp").body(form, "resend=1").send().assertProblem(503, "HANDLER_TIMEOUT");
		app.get("/forward").send().assertProblem(503, "HANDLER_TIMEOUT");
		assertThat(app.post("/export").body(form, "all=1").send().body()).isEqualTo("59");
	}

	private Work work(String name) {
		return this.handlers.work(name);
	}

	record Download(String path, String encoding) {
	}

	/**
	 * What one case's handler is stuck in, and what it saw.
	 */
	static class Work {

		private final Queue<String> events = new ConcurrentLinkedQueue<>();

		private final CompletableFuture<Void> proceed = new CompletableFuture<>();

		void letGo() {
			this.proceed.complete(null);
		}

	}

	@RestController
	static class Handlers {

		private final Map<String, Work> work = new ConcurrentHashMap<>();

		Work work(String name) {
			return this.work.computeIfAbsent(name, (absent) -> new Work());
		}

		@Bean
		FilterRegistrationBean<Filter> sessions() {
			FilterRegistrationBean<Filter> registration = new FilterRegistrationBean<>(
					new SessionRepositoryFilter<>(new MapSessionRepository(new ConcurrentHashMap<>()) {

						@Override
						public void save(MapSession session) {
							work(session.getAttribute("answer")).proceed.join();
						}

					}));
			// The other class on this server uses the server's own sessions.
			registration.addUrlPatterns("/stuck/*", "/spared/*", "/download", "/tagged/*", "/warm", "/otp", "/forward",
					"/export");
			registration.setOrder(SessionRepositoryFilter.DEFAULT_ORDER);
			return registration;
		}

		@GetMapping("/warm")
		Callable<String> warm() {
			return () -> {
				throw ProblemException.conflict("Warm.");
			};
		}

		@GetMapping("/stuck/session/{answer}")
		void session(@PathVariable String answer, HttpSession session, HttpServletResponse response)
				throws IOException {
			session.setAttribute("answer", answer);
			if (answer.equals("body")) {
				response.setContentType("text/plain");
				response.getWriter().print("saved ".repeat(500));
				response.flushBuffer();
			}
			if (answer.equals("redirect")) {
				response.sendRedirect("/");
			}
		}

		@GetMapping("/stuck/finished/{how}")
		void finished(@PathVariable String how, HttpServletResponse response) throws IOException {
			response.setStatus(how.equals("no-content") ? 204 : 202);
			switch (how) {
				case "redirect" -> response.sendRedirect("/");
				case "close" -> response.getWriter().close();
				default -> {
					response.setContentLength(0);
					response.flushBuffer();
				}
			}
			work(how).proceed.join();
		}

		@GetMapping("/stuck/forwarded")
		void forwarded(HttpServletRequest request, HttpServletResponse response) throws Exception {
			if (request.getDispatcherType() == DispatcherType.FORWARD) {
				response.getWriter().print("page");
				return;
			}
			request.getRequestDispatcher("/stuck/forwarded").forward(request, response);
			work("forwarded").proceed.join();
		}

		@Bean
		FilterRegistrationBean<Filter> buffering() {
			FilterRegistrationBean<Filter> registration = new FilterRegistrationBean<>(new ShallowEtagHeaderFilter());
			registration.addUrlPatterns("/stuck/buffered/*");
			registration.setOrder(Stage.PROXY.getOrder() + 1);
			return registration;
		}

		@GetMapping("/stuck/buffered/{how}")
		Callable<String> buffered(@PathVariable String how, HttpServletResponse response) throws Exception {
			Work work = work(how);
			response.getOutputStream().print("half an answer ".repeat(50));
			if (how.equals("stuck")) {
				work.proceed.join();
			}
			if (how.equals("block")) {
				work.proceed.get();
			}
			return () -> {
				Assert.state(how.equals("async"), "Asked to fail");
				return String.valueOf(work.proceed.get());
			};
		}

		@GetMapping("/stuck/deferred")
		DeferredResult<String> deferred() {
			return new DeferredResult<>();
		}

		@GetMapping("/stuck/slow-callback")
		DeferredResult<String> slowCallback() {
			Work work = work("callback");
			DeferredResult<String> result = new DeferredResult<>();
			result.onTimeout(() -> {
				work.events.add("timeout");
				work.proceed.join();
			});
			return result;
		}

		@GetMapping("/spared/blocking")
		String blocking(Cancellation cancellation) {
			return outlast(work("blocking"), cancellation);
		}

		@GetMapping("/spared/callable")
		Callable<String> callable(Cancellation cancellation) {
			return () -> outlast(work("callable"), cancellation);
		}

		private static String outlast(Work work, Cancellation cancellation) {
			cancellation.onCancel(() -> work.events.add("cancelled"));
			work.proceed.join();
			work.events.add("interrupted: " + Thread.currentThread().isInterrupted());
			return "late";
		}

		@GetMapping({ "/download", "/tagged/download" })
		void download(HttpServletResponse response, Cancellation cancellation) throws Exception {
			response.setContentType("text/csv");
			// Less than Jetty's buffer, in a piece that it would not keep back.
			response.getOutputStream().write(new byte[10_000]);
			while (cancellation.getTimeLeft().isPresent()) {
				Thread.sleep(50);
				response.getOutputStream().write(new byte[100]);
			}
		}

		@PostMapping("/otp")
		void otp() {
		}

		@HandlerTimeout("200ms")
		@RequestMapping(path = "/otp", params = "resend")
		void resend() throws InterruptedException {
			new CountDownLatch(1).await();
		}

		@GetMapping("/forward")
		ModelAndView forward() {
			return new ModelAndView("forward:/otp?resend");
		}

		@HandlerTimeout("10s")
		@PostMapping("/export")
		void export() {
		}

		@HandlerTimeout("1h")
		@PostMapping(path = "/export", params = "all")
		long exportAll(Cancellation cancellation) {
			return cancellation.getTimeLeft().orElseThrow().toMinutes();
		}

	}

}
