package dev.gatehouse.body;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.atomic.AtomicInteger;

import jakarta.servlet.AsyncContext;
import jakarta.servlet.ReadListener;
import jakarta.servlet.ServletInputStream;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.boot.web.servlet.ServletRegistrationBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

import dev.gatehouse.ProblemException;
import dev.gatehouse.testing.Call;
import dev.gatehouse.testing.Connection;
import dev.gatehouse.testing.Logs;
import dev.gatehouse.testing.Multipart;
import dev.gatehouse.testing.TestApp;
import dev.gatehouse.testing.WireTest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

@WireTest(value = NonBlockingReadWireTests.Servlets.class, sharedWith = BodyDecodingWireTests.class)
class NonBlockingReadWireTests {

	private static final String TEXT = "Zoë 日本 ".repeat(7000);

	@ParameterizedTest
	@ValueSource(strings = { "/listen/inline", "/listen/elsewhere" })
	void listenerGetsTheDecodedBody(String path, TestApp app) {
		assertThat(app.post(path).body("text/plain", TEXT).send().body()).isEqualTo(TEXT);
		assertThat(app.post(path).chunked("text/plain", new byte[0], 1).send().status()).isEqualTo(200);
		byte[] wide = TEXT.getBytes(StandardCharsets.UTF_16);
		assertThat(app.post(path).chunked("text/plain", wide, 777).send().body()).isEqualTo(TEXT);
		assertThat(app.post(path + "?q").body(Echo.FORM, "a=1").send().body()).isEqualTo("a=1");
		for (String coding : List.of("gzip", "deflate", "br", "zstd")) {
			Call call = app.post(path).header("Content-Encoding", coding);
			assertThat(call.chunked("text/plain", Compressed.with(coding, TEXT), 3).send().body()).isEqualTo(TEXT);
		}
		assertThat(Logs.warnings()).isEmpty();
	}

	@ParameterizedTest
	@ValueSource(strings = { "/listen/inline", "/listen/elsewhere" })
	void listenerIsHeldToTheSameRules(String path, TestApp app) {
		Servlets servlets = app.bean(Servlets.class);
		servlets.failures.clear();
		app.post(path).chunked("image/png", new byte[102_401], 5000).send().assertProblem(413, "BODY_TOO_LARGE");
		Call bomb = app.post(path).header("Content-Encoding", "gzip");
		bomb.body("image/png", Compressed.with("gzip", new byte[999_999])).send().assertProblem(413, "BODY_TOO_LARGE");
		app.post(path).body("text/plain", new byte[] { 'a', -21 }).send().assertProblem(400, "INVALID_CHARACTERS");
		app.post(path)
			.chunked(Multipart.TYPE, new byte[10_485_761], 50_000)
			.send()
			.assertProblem(413, "UPLOAD_TOO_LARGE");
		await()
			.untilAsserted(() -> assertThat(servlets.failures).hasSize(4).allMatch(ProblemException.class::isInstance));
		assertThat(Logs.warnings()).allMatch((event) -> event.getLoggerName().equals("gatehouse.advice"));
	}

	@Test
	void listenerIsCalledAgainWhenMoreArrives(TestApp app) {
		Servlets servlets = app.bean(Servlets.class);
		servlets.received.set(0);
		try (Connection connection = app.post("/listen/inline")
			.header("Content-Type", "text/plain")
			.header("Content-Length", "10")
			.open()) {
			connection.write("hello");
			await().until(() -> servlets.received.get() == 5);
			assertThat(connection.write("world").read().body()).isEqualTo("helloworld");
		}
	}

	@Configuration(proxyBeanMethods = false)
	static class Servlets {

		final List<Throwable> failures = new CopyOnWriteArrayList<>();

		final AtomicInteger received = new AtomicInteger();

		@Bean
		ServletRegistrationBean<HttpServlet> listening() {
			return new ServletRegistrationBean<>(new HttpServlet() {

				@Override
				protected void doPost(HttpServletRequest request, HttpServletResponse response) throws IOException {
					AsyncContext async = request.startAsync();
					ServletInputStream in = async.getRequest().getInputStream();
					in.setReadListener(new Collector(async, in, request.getRequestURI().endsWith("elsewhere")));
				}

			}, "/listen/*");
		}

		private final class Collector implements ReadListener {

			private final ByteArrayOutputStream body = new ByteArrayOutputStream();

			private final AsyncContext async;

			private final ServletInputStream in;

			private final boolean elsewhere;

			Collector(AsyncContext async, ServletInputStream in, boolean elsewhere) {
				this.async = async;
				this.in = in;
				this.elsewhere = elsewhere;
			}

			@Override
			public void onDataAvailable() throws IOException {
				if (!this.elsewhere) {
					drain();
					return;
				}
				ForkJoinPool.commonPool().submit(() -> {
					drain();
					return null;
				});
			}

			private void drain() throws IOException {
				byte[] buffer = new byte[1000];
				while (this.in.isReady() && !this.in.isFinished()) {
					int count = this.in.read(buffer);
					this.body.write(buffer, 0, count);
					Servlets.this.received.addAndGet(count);
				}
			}

			@Override
			public void onAllDataRead() throws IOException {
				this.body.writeTo(this.async.getResponse().getOutputStream());
				this.async.complete();
			}

			@Override
			public void onError(Throwable failure) {
				Servlets.this.failures.add(failure);
			}

		}

	}

}
