package dev.gatehouse.timeout;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;

import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

import dev.gatehouse.testing.Connection;
import dev.gatehouse.testing.Logs;
import dev.gatehouse.testing.Overlapping;
import dev.gatehouse.testing.Reply;
import dev.gatehouse.testing.Server;
import dev.gatehouse.testing.TestApp;
import dev.gatehouse.testing.WireTest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

@WireTest(value = TimeoutHandlers.class, sharedWith = StuckWorkWireTests.class, yaml = """
		reports.timeout: 50ms
		gatehouse.routes:
		  quick: { paths: ["/quick/**"], timeout.after: 300ms }
		  exempt: { paths: ["/quick/off/**"], timeout.enabled: false }
		  slow: { paths: ["/slow/**"], timeout.after: 630 }
		  begun: { paths: ["/begun/**"], timeout.after: 1s }
		  first-byte: { paths: ["/first-byte"], timeout: { after: 1s, until: first-byte } }
		""")
class TimeoutWireTests {

	private TimeoutHandlers handlers;

	@BeforeEach
	void warmUp(TestApp app) {
		this.handlers = app.bean(TimeoutHandlers.class);
		this.handlers.events.clear();
		app.get("/slow/callable").send();
		app.get("/slow/fail").send();
	}

	@AfterEach
	void nothingElseHappened() {
		assertThat(this.handlers.events).isEmpty();
	}

	@ParameterizedTest
	@ValueSource(strings = { "/quick/block", "/quick/callable", "/quick/late-async" })
	void interruptsTheWorkAndAnswersOnce(String path, TestApp app) {
		assertTimedOut(app.get(path).header("Accept-Encoding", "gzip").send());
		assertEvents("interrupted");
		assertThat(Logs.warnings()).isEmpty();
	}

	@Test
	void theProblemHasNothingOfTheAbandonedBody(TestApp app) {
		Reply reply = app.get("/quick/block").send();
		assertTimedOut(reply);
		assertThat(reply.header("Cache-Control")).isNull();
		assertThat(reply.header("X-App")).isEqualTo("kept");
		assertThat(reply.header("X-Content-Type-Options")).isEqualTo("nosniff");
		assertEvents("interrupted");
	}

	@TestFactory
	Stream<DynamicTest> theInterruptIsNotReportedAsAFailure(TestApp app) {
		return Overlapping.cases(List.of("/quick/throw", "/annotated", "/report"), (path) -> {
			assertTimedOut(app.get(path).send());
			assertThat(Logs.warnings()).isEmpty();
		});
	}

	@Test
	void aHandlerThatIgnoresTheInterruptDoesNotHoldUpTheAnswer(TestApp app) throws IOException {
		try (Connection connection = app.get("/quick/deaf").open()) {
			Reply reply = connection.read();
			assertThat(reply.header("Connection")).isEqualTo("close");
			assertEvents("cancelled PT0S");
			this.handlers.proceed.release();
			assertEvents("no session", "no second answer");
			assertTimedOut(reply);
			assertThat(connection.in().read()).isEqualTo(-1);
		}
	}

	@Test
	void aHandlerThatKeepsChangingTheResponseCannotCorruptTheAnswer(TestApp app) {
		Reply reply = app.get("/quick/busy").send();
		this.handlers.proceed.release();
		assertTimedOut(reply);
		assertThat(reply.header("ETag")).isNull();
	}

	@Test
	void aDeferredResultHearsOfTheDeadlineButCannotAnswer(TestApp app) {
		assertTimedOut(app.get("/quick/deferred").send());
		assertEvents("timeout", "completion");
	}

	@Test
	void servletAsyncIsBoundedToo(TestApp app) {
		assertTimedOut(app.get("/quick/raw").send());
		this.handlers.proceed.release();
		assertEvents("completed");
		assertThat(app.get("/slow/raw").send().status()).isEqualTo(202);
		assertEvents("completed");
	}

	@Test
	void anEarlierAsyncTimeoutOfTheApplicationStands(TestApp app) {
		Reply reply = app.get("/slow/deferred").send();
		assertThat(reply.body()).isEqualTo("fallback");
		Logs.access(reply.requestId());
		assertEvents("cancelled");
	}

	@Test
	void theServersDefaultAsyncTimeoutGivesWayToALongerDeadline(TestApp app) {
		assertThat(app.get("/slow/callable").send().body()).isEqualTo("10");
	}

	@Test
	void aHandlerThatIsInTimeIsLeftAlone(TestApp app) {
		assertThat(app.get("/slow/left").send().body()).isEqualTo("10 false false");
		app.get("/slow/fail").send().assertProblem(409, "CONFLICT");
	}

	@Test
	void anAnnotationOrARouteLiftsTheDeadline(TestApp app) {
		assertThat(app.get("/quick/exempt").send().body()).isEqualTo("Optional.empty");
		assertThat(app.get("/quick/off/left").send().body()).isEqualTo("-1 false false");
	}

	@Test
	void aResponseThatHasBegunIsCutUnlessItCanStand(TestApp app) {
		List<Reply> replies = Stream.of("stream", "async-stream", "events", "whole")
			.map((path) -> app.get("/begun/" + path).header("Accept-Encoding", "gzip").open())
			.toList()
			.stream()
			.map((connection) -> {
				try (connection) {
					return connection.read();
				}
			})
			.toList();
		assertThat(replies).extracting(Reply::status).containsOnly(200);
		assertThat(replies).extracting(Reply::whole).containsExactly(false, false, true, true);
		assertThatIOException()
			.isThrownBy(() -> new GZIPInputStream(new ByteArrayInputStream(replies.get(0).bytes())).readAllBytes());
		assertThat(Logs.accessFields(replies.get(0).requestId())).containsEntry("errorCode", "HANDLER_TIMEOUT");
		assertThat(replies.get(2).body()).matches("data: ?one\n\n");
		assertThat(replies.get(3).body()).isEqualTo("done");
		assertEvents("interrupted", "interrupted", "cancelled", "interrupted");
	}

	@Test
	void untilFirstByteLetsAStreamRunOn(TestApp app) {
		assertThat(app.get("/first-byte").send().body()).isEqualTo("cancelled: false");
	}

	@ParameterizedTest
	@CsvSource({ "/until-gone,cancelled stopped", "/listen?heartbeat=true,cancelled" })
	void theHandleFiresWhenTheClientLeavesEvenWithNoDeadline(String path, String events, TestApp app) {
		Connection connection = app.get(path).open();
		String id = connection.readHead().requestId();
		connection.reset();
		Logs.access(id);
		assertEvents(events.split(" "));
	}

	@Test
	void aHandlerThatWaitsForAStalledUploadTimesOut(TestApp app) {
		Reply reply = app.post("/quick/upload")
			.header("Content-Type", "application/octet-stream")
			.header("Content-Length", "100")
			.send();
		assertTimedOut(reply);
	}

	@Test
	void overHttp2AStuckHandlerIsAnsweredForAndAnIdleStreamHearsOfAReset(TestApp app) throws Exception {
		// The test class path has HTTP/2 for Tomcat only.
		assumeTrue(app.server() == Server.TOMCAT && app.contextPath().isEmpty());
		try (TestApp http2 = TestApp.on(Server.TOMCAT).with(TimeoutHandlers.class).yaml("""
				server.http2.enabled: true
				reports.timeout: 1s
				gatehouse.routes.quick: { paths: ["/quick/**"], timeout.after: 500ms }
				""").start()) {
			this.handlers = http2.bean(TimeoutHandlers.class);
			HttpClient client = HttpClient.newHttpClient();
			client.send(HttpRequest.newBuilder(http2.uri("/slow/left")).build(), BodyHandlers.discarding());
			HttpResponse<String> stuck = client.send(HttpRequest.newBuilder(http2.uri("/quick/deaf")).build(),
					BodyHandlers.ofString());
			assertThat(stuck.version()).isEqualTo(HttpClient.Version.HTTP_2);
			assertThat(stuck.body()).contains("HANDLER_TIMEOUT");
			this.handlers.proceed.release();
			assertEvents("cancelled PT0S", "no session", "no second answer");
			InputStream stream = client
				.send(HttpRequest.newBuilder(http2.uri("/listen?heartbeat=false")).build(),
						BodyHandlers.ofInputStream())
				.body();
			assertThat(stream.read()).isEqualTo('d');
			stream.close();
			assertEvents("cancelled");
		}
	}

	private static void assertTimedOut(Reply reply) {
		reply.assertProblem(503, "HANDLER_TIMEOUT");
		assertThat(Logs.accessFields(reply.requestId())).containsEntry("status", 503)
			.containsEntry("errorCode", "HANDLER_TIMEOUT");
	}

	private void assertEvents(String... expected) {
		await().pollInterval(Duration.ofMillis(5))
			.atMost(Duration.ofSeconds(30))
			.until(() -> this.handlers.events.size() >= expected.length);
		List<String> events = new ArrayList<>();
		this.handlers.events.drainTo(events);
		assertThat(events).containsExactlyInAnyOrder(expected);
	}

}
