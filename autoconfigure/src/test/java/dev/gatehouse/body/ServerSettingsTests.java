package dev.gatehouse.body;

import java.io.ByteArrayInputStream;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

import org.apache.coyote.http11.AbstractHttp11Protocol;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

import org.springframework.boot.tomcat.TomcatWebServer;
import org.springframework.boot.web.server.context.WebServerApplicationContext;

import dev.gatehouse.testing.Call;
import dev.gatehouse.testing.Connection;
import dev.gatehouse.testing.Logs;
import dev.gatehouse.testing.Multipart;
import dev.gatehouse.testing.Server;
import dev.gatehouse.testing.TestApp;

import static org.assertj.core.api.Assertions.assertThat;

class ServerSettingsTests {

	@ParameterizedTest
	@CsvSource({ "TOMCAT, server.tomcat.max-parameter-count", "JETTY, server.jetty.max-form-keys" })
	void bootsLimitsHoldWithTheErrorsStageOff(Server server, String countProperty) {
		try (TestApp app = TestApp.on(server)
			.with(Echo.class)
			.properties("gatehouse.errors.enabled=false", countProperty + "=2",
					"server." + server.name().toLowerCase(Locale.ROOT) + ".max-http-form-post-size=1KB")
			.start()) {
			app.post("/parameters").body(Echo.FORM, "a&b&c").send().assertProblem(413, "TOO_MANY_PARAMETERS");
			app.request("PUT", "/parameters")
				.body(Echo.FORM, "a=" + "x".repeat(1023))
				.send()
				.assertProblem(413, "BODY_TOO_LARGE");
			byte[] json = ("{\"name\":\"" + "x".repeat(110_000) + "\"}").getBytes(StandardCharsets.UTF_8);
			app.post("/json").chunked("application/json", json, 9000).send().assertProblem(413, "BODY_TOO_LARGE");
			app.post("/callable").chunked("image/png", json, 9000).send().assertProblem(413, "BODY_TOO_LARGE");
		}
	}

	@Test
	void tomcatsLimitOnAPartsHeadersHolds() {
		try (TestApp app = TestApp.on(Server.TOMCAT)
			.with(Echo.class)
			.properties("server.tomcat.max-part-header-size=1KB")
			.start()) {
			assertThat(new Multipart().field("a".repeat(900), "1").send(app.post("/count")).status()).isEqualTo(200);
			new Multipart().field("a".repeat(1024), "1")
				.send(app.post("/count"))
				.assertProblem(400, "MALFORMED_MULTIPART");
		}
	}

	@Test
	void http2BodyThatNoHeaderAnnouncesIsLimited() throws Exception {
		try (TestApp app = TestApp.on(Server.TOMCAT)
			.with(Echo.class)
			.properties("server.http2.enabled=true", "server.tomcat.max-swallow-size=2MB", "gatehouse.body.limit=1KB")
			.start()) {
			HttpClient client = HttpClient.newHttpClient();
			assertThat(client.send(HttpRequest.newBuilder(app.uri("/count")).build(), BodyHandlers.ofString()).body())
				.isEqualTo("0");
			assertThat(stream(client, app, 1024).body()).isEqualTo("1024");
			HttpResponse<String> refused = stream(client, app, 1025);
			assertThat(refused.version()).isEqualTo(HttpClient.Version.HTTP_2);
			assertThat(refused.statusCode()).isEqualTo(413);
			TomcatWebServer server = (TomcatWebServer) ((WebServerApplicationContext) app.context()).getWebServer();
			assertThat(((AbstractHttp11Protocol<?>) server.getTomcat().getConnector().getProtocolHandler())
				.getMaxSwallowSize()).as("the application's own value").isEqualTo(2 * 1024 * 1024);
		}
	}

	@ParameterizedTest
	@EnumSource(Server.class)
	void moreSlowUploadsThanThreadsAreAllAnswered(Server server) {
		try (TestApp app = TestApp.on(server)
			.with(Echo.class)
			.properties("gatehouse.rate-limit.enabled=false", "gatehouse.body.min-rate=1KB",
					"gatehouse.body.min-rate-grace=1s")
			.start()) {
			Call upload = app.post("/count").header("Content-Type", Multipart.TYPE).header("Content-Length", "5000");
			List<Connection> slow = Stream.generate(() -> upload.open().write("-")).limit(250).toList();
			assertThat(app.get("/count").send().status()).isEqualTo(200);
			for (Connection connection : slow) {
				try (connection) {
					connection.read().assertProblem(408, "REQUEST_TIMEOUT");
				}
			}
		}
	}

	@Test
	void http2BodyThatTricklesIsAnswered() throws Exception {
		try (TestApp app = TestApp.on(Server.TOMCAT)
			.with(Echo.class)
			.properties("server.http2.enabled=true", "gatehouse.body.min-rate=1MB",
					"gatehouse.body.min-rate-grace=300ms")
			.start()) {
			HttpClient client = HttpClient.newHttpClient();
			client.send(HttpRequest.newBuilder(app.uri("/count")).build(), BodyHandlers.discarding());
			// The client hands over no response until it has sent its whole body.
			Iterable<byte[]> drops = () -> Stream.generate(() -> {
				LockSupport.parkNanos(Duration.ofMillis(250).toNanos());
				// Tomcat drops a connection that sends tiny frames, or many after a
				// reset.
				return new byte[2048];
			}).limit(20).takeWhile((drop) -> !isOver("trickle")).iterator();
			HttpResponse<String> refused = client.send(HttpRequest.newBuilder(app.uri("/count"))
				.header("X-Request-Id", "trickle")
				.POST(BodyPublishers.ofByteArrays(drops))
				.build(), BodyHandlers.ofString());
			assertThat(refused.version()).isEqualTo(HttpClient.Version.HTTP_2);
			assertThat(refused.statusCode()).isEqualTo(408);
		}
	}

	private static boolean isOver(String requestId) {
		return Logs.from("gatehouse.access")
			.stream()
			.anyMatch((event) -> requestId.equals(event.getMDCPropertyMap().get("requestId")));
	}

	private static HttpResponse<String> stream(HttpClient client, TestApp app, int size) throws Exception {
		return client.send(HttpRequest.newBuilder(app.uri("/count"))
			.POST(BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(new byte[size])))
			.build(), BodyHandlers.ofString());
	}

}
