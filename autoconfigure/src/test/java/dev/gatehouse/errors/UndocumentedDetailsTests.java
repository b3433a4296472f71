package dev.gatehouse.errors;

import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse.BodyHandlers;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationHandler;
import io.netty.handler.timeout.ReadTimeoutException;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.boot.micrometer.observation.autoconfigure.ObservationAutoConfiguration;
import org.springframework.boot.webmvc.autoconfigure.WebMvcObservationAutoConfiguration;
import org.springframework.http.client.ClientHttpRequestFactory;
import org.springframework.http.client.HttpComponentsClientHttpRequestFactory;
import org.springframework.http.client.JdkClientHttpRequestFactory;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.client.ResourceAccessException;
import org.springframework.web.client.RestClient;
import org.springframework.web.servlet.mvc.method.annotation.ResponseEntityExceptionHandler;

import dev.gatehouse.testing.Connection;
import dev.gatehouse.testing.Logs;
import dev.gatehouse.testing.Reply;
import dev.gatehouse.testing.Server;
import dev.gatehouse.testing.Stack;
import dev.gatehouse.testing.TestApp;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * What Gatehouse reads from servers and libraries although they do not promise it. If an
 * upgrade fails one of these tests, change the class that it names.
 */
class UndocumentedDetailsTests {

	private static TestApp jetty;

	@BeforeAll
	static void start() {
		// Without the body stage, which would read first and report in its own way.
		jetty = TestApp.on(Server.JETTY)
			.with(Handlers.class)
			.autoConfigure(ObservationAutoConfiguration.class, WebMvcObservationAutoConfiguration.class)
			.bean(ObservedErrors.class, new ObservedErrors())
			.properties("gatehouse.body.enabled=false", "server.jetty.connection-idle-timeout=2s",
					"spring.jackson.deserialization.fail-on-trailing-tokens=true")
			.start();
	}

	@AfterAll
	static void stop() {
		jetty.close();
	}

	@Test
	void jettysIdleTimeoutComesFromItsOwnClass() {
		Reply reply = jetty.post("/read").header("Content-Length", "10").send();
		assertThat(reply.status()).as("JettyFailures goes by the exception's top stack frame").isEqualTo(408);
		jetty.post("/own-timeout").send().assertProblem(500, "INTERNAL_SERVER_ERROR");
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|', textBlock = """
			''             | "code":"BODY_REQUIRED"  | InputProblems, Required request body
			' '            | "code":"MALFORMED_JSON" | JacksonProblems, No content
			{"id":"a"} {}  | "code":"MALFORMED_JSON" | JacksonProblems, Trailing token
			{}             | "code":"Required"       | JacksonProblems, Missing required
			""")
	void springAndJacksonBeginTheirMessagesAsExpected(String body, String expected, String prefix) {
		assertThat(jetty.post("/json").json(body).send().body()).as("The start of a message in " + prefix)
			.contains(expected);
	}

	@Test
	void jettyMakesUpTheExpectedNamesForWhatItCannotRead() {
		try (Connection connection = jetty.connect()) {
			Reply reply = connection.write("G\u0001T / HTTP/1.1\r\nHost: a\r\n\r\n").read();
			assertThat(reply.json().has("instance")).as("JettyServletView, /badMessage").isFalse();
			assertThat(Logs.accessFields(reply.requestId())).as("JettyServletView, BAD").containsEntry("method", "-");
		}
		assertThat(jetty.get("/%zz").send().json().has("instance")).as("JettyServletView, /badURI").isFalse();
	}

	@Test
	void springKeepsTheRequestsObservationInAnAttribute() {
		jetty.post("/own-timeout").send().assertProblem(500, "INTERNAL_SERVER_ERROR");
		assertThat(jetty.bean(ObservedErrors.class).errors).as("ServerErrorLog goes by the attribute's name")
			.hasAtLeastOneElementOfType(IOException.class);
	}

	@ParameterizedTest
	@ValueSource(strings = { "jdk", "apache", "bare-jdk", "netty" })
	void httpClientsNameTheirTimeoutsAlike(String client) {
		assertThat(jetty.post("/stalled/" + client).send().status()).as("LibraryProblems goes by the class's name")
			.isEqualTo(504);
	}

	@Test
	void bootsOwnAdviceHasTheExpectedName() {
		Stack.whole()
			.withPropertyValues("spring.mvc.problemdetails.enabled=true")
			.run((context) -> assertThat(context.getBean(ResponseEntityExceptionHandler.class).getClass().getName())
				.as("ReturnedProblemAdvice goes by the class's name")
				.isEqualTo(ReturnedProblemAdvice.BOOT_ADVICE));
	}

	static class ObservedErrors implements ObservationHandler<Observation.Context> {

		private final List<Throwable> errors = new CopyOnWriteArrayList<>();

		@Override
		public void onError(Observation.Context context) {
			this.errors.add(context.getError());
		}

		@Override
		public boolean supportsContext(Observation.Context context) {
			return true;
		}

	}

	record Note(@JsonProperty(required = true) String id) {
	}

	@RestController
	static class Handlers {

		@PostMapping("/read")
		void read(InputStream body) throws IOException {
			body.readAllBytes();
		}

		@PostMapping("/own-timeout")
		void ownTimeout() throws IOException {
			throw new IOException(new TimeoutException("Idle timeout expired"));
		}

		@PostMapping("/stalled/{client}")
		void stalled(@PathVariable String client) throws Exception {
			Duration timeout = Duration.ofMillis(100);
			try (ServerSocket upstream = new ServerSocket(0, 5, InetAddress.getByName("127.0.0.1"))) {
				URI uri = URI.create("http://127.0.0.1:" + upstream.getLocalPort());
				switch (client) {
					case "jdk" -> call(uri, new JdkClientHttpRequestFactory(), (jdk) -> jdk.setReadTimeout(timeout));
					case "apache" -> call(uri, new HttpComponentsClientHttpRequestFactory(),
							(apache) -> apache.setReadTimeout(timeout));
					case "bare-jdk" -> HttpClient.newHttpClient()
						.send(HttpRequest.newBuilder(uri).timeout(timeout).build(), BodyHandlers.discarding());
					default ->
						throw new ResourceAccessException("I/O error", new IOException(ReadTimeoutException.INSTANCE));
				}
			}
		}

		private static <F extends ClientHttpRequestFactory> void call(URI uri, F factory, Consumer<F> setUp) {
			setUp.accept(factory);
			RestClient.builder().requestFactory(factory).build().get().uri(uri).retrieve().toBodilessEntity();
		}

		@PostMapping("/json")
		void json(@RequestBody Note note) {
		}

	}

}
