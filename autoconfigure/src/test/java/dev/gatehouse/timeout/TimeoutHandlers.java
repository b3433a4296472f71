package dev.gatehouse.timeout;

import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

import jakarta.servlet.AsyncContext;
import jakarta.servlet.Filter;
import jakarta.servlet.http.Cookie;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;

import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.boot.web.servlet.ServletRegistrationBean;
import org.springframework.context.annotation.Bean;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.context.request.async.DeferredResult;
import org.springframework.web.servlet.mvc.method.annotation.SseEmitter;
import org.springframework.web.servlet.mvc.method.annotation.StreamingResponseBody;

import dev.gatehouse.ProblemException;
import dev.gatehouse.Stage;

import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

@RestController
class TimeoutHandlers {

	final BlockingQueue<String> events = new LinkedBlockingQueue<>();

	final Semaphore proceed = new Semaphore(0);

	@GetMapping({ "/quick/block", "/quick/off/block" })
	String block(HttpServletResponse response) throws IOException {
		response.setHeader("Cache-Control", "max-age=600");
		response.setHeader("X-App", "kept");
		response.getWriter().print("half an answer ".repeat(100));
		awaitInterrupt();
		return "late";
	}

	@GetMapping("/quick/throw")
	void interruptible() throws InterruptedException {
		new CountDownLatch(1).await();
	}

	@HandlerTimeout("${reports.timeout}")
	@GetMapping("/annotated")
	void annotated() throws InterruptedException {
		new CountDownLatch(1).await();
	}

	@HandlerTimeout("${reports.timeout}")
	@GetMapping("/report")
	CompletableFuture<String> report(Cancellation cancellation) {
		CompletableFuture<String> report = new CompletableFuture<>();
		cancellation.onCancel(() -> report.cancel(true));
		return report;
	}

	@HandlerTimeout("0")
	@GetMapping("/quick/exempt")
	String exempt(Cancellation cancellation) {
		return cancellation.getTimeLeft().toString();
	}

	@GetMapping({ "/slow/left", "/quick/off/left" })
	String timeLeft(Cancellation cancellation) {
		return cancellation.getTimeLeft().map(Duration::toMinutes).orElse(-1L) + " " + cancellation.isCancelled() + " "
				+ Thread.currentThread().isInterrupted();
	}

	@GetMapping("/slow/fail")
	void fail() {
		throw ProblemException.conflict("In time.");
	}

	@GetMapping("/quick/deaf")
	void deaf(HttpServletRequest request, HttpServletResponse response, Cancellation cancellation) {
		cancellation.onCancel(() -> {
			throw new IllegalStateException("A faulty callback");
		});
		cancellation.onCancel(() -> this.events.add("cancelled " + cancellation.getTimeLeft().orElseThrow()));
		this.proceed.acquireUninterruptibly();
		assertThatIllegalStateException().isThrownBy(request::getSession);
		this.events.add("no session");
		assertThatIOException().isThrownBy(() -> response.getOutputStream().print("second answer"));
		this.events.add("no second answer");
	}

	@PostMapping("/quick/upload")
	void upload(InputStream body) throws IOException {
		body.readAllBytes();
	}

	@GetMapping("/quick/busy")
	void busy(HttpServletResponse response) throws IOException {
		for (int i = 0; !this.proceed.tryAcquire(); i++) {
			response.reset();
			response.setStatus(200);
			response.setContentType("text/plain");
			response.setHeader("ETag", "\"" + i + "\"");
			response.addCookie(new Cookie("turn", "any"));
			response.getWriter().print("noise");
			LockSupport.parkNanos(10_000);
		}
	}

	@GetMapping("/quick/callable")
	Callable<String> callable() {
		return () -> {
			awaitInterrupt();
			return "late";
		};
	}

	@GetMapping("/quick/deferred")
	DeferredResult<String> deferred() {
		DeferredResult<String> result = new DeferredResult<>(null, "fallback");
		result.onTimeout(() -> this.events.add("timeout"));
		result.onCompletion(() -> this.events.add("completion"));
		return result;
	}

	@GetMapping("/quick/late-async")
	CompletableFuture<String> lateAsync() {
		awaitInterrupt();
		return new CompletableFuture<>();
	}

	@GetMapping("/slow/deferred")
	DeferredResult<String> ownTimeout(Cancellation cancellation) {
		cancellation.onCancel(() -> this.events.add("cancelled"));
		return new DeferredResult<>(100L, "fallback");
	}

	@GetMapping("/slow/callable")
	Callable<Long> serverTimeout(HttpServletRequest request) {
		return () -> TimeUnit.MILLISECONDS.toMinutes(request.getAsyncContext().getTimeout());
	}

	@GetMapping("/begun/stream")
	void stream(HttpServletResponse response) throws IOException {
		response.setContentType("text/plain");
		response.getOutputStream().print("start ".repeat(500));
		response.flushBuffer();
		awaitInterrupt();
	}

	@GetMapping("/begun/async-stream")
	StreamingResponseBody asyncStream(HttpServletResponse response) throws IOException {
		response.flushBuffer();
		return (out) -> awaitInterrupt();
	}

	@GetMapping("/begun/events")
	SseEmitter eventStream(Cancellation cancellation) throws IOException {
		cancellation.onCancel(() -> this.events.add("cancelled"));
		SseEmitter emitter = new SseEmitter();
		emitter.send("one");
		return emitter;
	}

	@GetMapping("/begun/whole")
	void whole(HttpServletResponse response) throws IOException {
		response.setContentLength(4);
		response.getOutputStream().print("done");
		awaitInterrupt();
	}

	@GetMapping("/first-byte")
	void outlast(HttpServletResponse response, Cancellation cancellation) throws IOException {
		response.flushBuffer();
		await().atMost(Duration.ofSeconds(30)).until(() -> cancellation.getTimeLeft().isEmpty());
		response.getOutputStream().print("cancelled: " + cancellation.isCancelled());
	}

	@GetMapping("/until-gone")
	void untilGone(HttpServletResponse response, Cancellation cancellation) throws IOException {
		cancellation.onCancel(() -> this.events.add("cancelled"));
		while (!cancellation.isCancelled()) {
			response.getWriter().print("more ".repeat(1000));
		}
		cancellation.onCancel(() -> this.events.add("stopped"));
	}

	@GetMapping("/listen")
	SseEmitter listen(boolean heartbeat, Cancellation cancellation) throws IOException {
		cancellation.onCancel(() -> this.events.add("cancelled"));
		SseEmitter emitter = new SseEmitter(0L);
		emitter.send("hello");
		CompletableFuture.runAsync(() -> catchThrowable(() -> {
			while (heartbeat) {
				emitter.send("still there?");
				LockSupport.parkNanos(5_000_000);
			}
		}));
		return emitter;
	}

	private void awaitInterrupt() {
		if (catchThrowable(() -> new CountDownLatch(1).await()) instanceof InterruptedException) {
			this.events.add("interrupted");
			Thread.currentThread().interrupt();
		}
	}

	@Bean
	ServletRegistrationBean<HttpServlet> raw() {
		return new ServletRegistrationBean<>(new HttpServlet() {

			@Override
			protected void doGet(HttpServletRequest request, HttpServletResponse response) {
				AsyncContext context = request.startAsync();
				CompletableFuture.runAsync(() -> {
					if (request.getServletPath().startsWith("/quick")) {
						TimeoutHandlers.this.proceed.acquireUninterruptibly();
					}
					response.setStatus(202);
					context.complete();
					TimeoutHandlers.this.events.add("completed");
				});
			}

		}, "/quick/raw", "/slow/raw");
	}

	/**
	 * Sees the thread as the server gets it back.
	 */
	@Bean
	FilterRegistrationBean<Filter> interruptCheck() {
		FilterRegistrationBean<Filter> registration = new FilterRegistrationBean<>((request, response, chain) -> {
			chain.doFilter(request, response);
			if (Thread.currentThread().isInterrupted()) {
				this.events.add("leaked interrupt");
			}
		});
		registration.setOrder(Stage.TIMEOUT.getOrder() - 1);
		return registration;
	}

}
