package dev.gatehouse.body;

import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RestController;

import dev.gatehouse.testing.Call;
import dev.gatehouse.testing.Connection;
import dev.gatehouse.testing.Logs;
import dev.gatehouse.testing.Multipart;
import dev.gatehouse.testing.TestApp;
import dev.gatehouse.testing.WireTest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/**
 * The servers' own timeouts are off, so a read that the stage fails to end makes its test
 * fail. Tomcat has one thread, so the next request shows that it is free.
 */
@WireTest(value = { Echo.class, NonBlockingReadWireTests.Servlets.class, SlowClientWireTests.Handlers.class },
		yaml = """
				server:
				  tomcat: { connection-timeout: 10m, threads: { max: 1, min-spare: 1 } }
				  jetty.connection-idle-timeout: 10m
				gatehouse:
				  body: { min-rate: 1KB, min-rate-grace: 300ms }
				  routes:
				    patient: { paths: ["/patient/**"], body.min-rate: 0 }
				    fast: { paths: ["/fast/**"], body.min-rate-grace: 30s }
				    banked: { paths: ["/banked/**"], body: { min-rate: 10B, min-rate-grace: 1s } }
				    closed: { paths: ["/closed/**"], csrf.enabled: true }
				""")
class SlowClientWireTests {

	@ParameterizedTest
	@CsvSource({ "/count, image/png", "/json, application/json", "/parameters, " + Echo.FORM,
			"/count, " + Multipart.TYPE, "/callable, image/png" })
	void clientThatStallsIsAnsweredAndFreesTheThread(String path, String type, TestApp app) {
		try (Connection connection = begin(app.post(path), type)) {
			connection.write("[").read().assertProblem(408, "REQUEST_TIMEOUT");
			assertServing(app);
		}
		assertThat(Logs.warnings()).isEmpty();
	}

	@ParameterizedTest
	@CsvSource({ "/count, 5000;, x", "/count, 5000\\r\\n, x", "/count, '', 1\\r\\nx\\r\\n",
			"/listen/inline, 5000\\r\\n, x" })
	void clientThatTricklesIsAnswered(String path, String start, String drop, TestApp app) {
		try (Connection connection = app.post(path)
			.header("Content-Type", "image/png")
			.header("Transfer-Encoding", "chunked")
			.open()) {
			connection.write(start.translateEscapes());
			await().pollInterval(Duration.ofMillis(50))
				.atMost(Duration.ofSeconds(30))
				.until(() -> connection.in().available() > 0 || connection.write(drop.translateEscapes()) == null);
			connection.read().assertProblem(408, "REQUEST_TIMEOUT");
			assertServing(app);
		}
	}

	@ParameterizedTest
	@CsvSource({ "/headers, 200", "/no/such/path, 404", "/closed/count, 403" })
	void bodyThatNobodyReadsHoldsNoThread(String path, int status, TestApp app) {
		try (Connection connection = begin(app.post(path).header("Sec-Fetch-Site", "cross-site"), "image/png")) {
			assertThat(connection.write("x").read().status()).isEqualTo(status);
			assertServing(app);
		}
	}

	@Test
	void connectionOutlivesABodyThatCameInTime(TestApp app) {
		try (Connection connection = app.connect()) {
			assertThat(app.post("/fast/count").chunked("image/png", new byte[90_000], 999).sendOn(connection).body())
				.isEqualTo("90000");
			assertThat(app.post("/fast/headers").body("image/png", new byte[900]).sendOn(connection).status())
				.isEqualTo(200);
			assertThat(app.get("/count").sendOn(connection).status()).isEqualTo(200);
		}
		app.post("/fast/count").body("image/png", new byte[20_000_000]).send().assertProblem(413, "BODY_TOO_LARGE");
	}

	/**
	 * Each pause outlasts its route's grace. The one byte earns the patient client no
	 * time, so only the lack of a rate saves it.
	 */
	@ParameterizedTest
	@CsvSource({ "/patient/count, 1, 500", "/banked/count, 4999, 1200" })
	void clientMayPauseWithoutARateOrAheadOfIt(String path, int sent, long pauseMillis, TestApp app)
			throws InterruptedException {
		try (Connection connection = begin(app.post(path), "image/png")) {
			connection.write(new byte[sent]);
			Thread.sleep(pauseMillis);
			assertThat(connection.write(new byte[5000 - sent]).read().body()).isEqualTo("5000");
		}
	}

	@Test
	void timeThatTheHandlerTakesDoesNotCount(TestApp app) {
		assertThat(app.post("/banked/dawdle").chunked("image/png", new byte[2], 1).send().body()).isEqualTo("1");
	}

	private static Connection begin(Call call, String type) {
		return call.header("Content-Type", type).header("Content-Length", "5000").open();
	}

	private static void assertServing(TestApp app) {
		assertThat(app.get("/count").send().status()).isEqualTo(200);
	}

	@RestController
	static class Handlers {

		@PostMapping("/banked/dawdle")
		int dawdle(InputStream body) throws IOException, InterruptedException {
			body.skipNBytes(1);
			Thread.sleep(1200);
			return body.readAllBytes().length;
		}

	}

}
