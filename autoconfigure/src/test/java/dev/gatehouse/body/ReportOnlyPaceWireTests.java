package dev.gatehouse.body;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Arrays;
import java.util.regex.Pattern;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RestController;

import dev.gatehouse.internal.advice.SettingsAdvisor;
import dev.gatehouse.testing.Connection;
import dev.gatehouse.testing.Multipart;
import dev.gatehouse.testing.TestApp;
import dev.gatehouse.testing.WireTest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

@WireTest(value = { Echo.class, NonBlockingReadWireTests.Servlets.class, ReportOnlyPaceWireTests.Handlers.class },
		yaml = """
				gatehouse:
				  mode: report-only
				  body: { min-rate: 1MB, min-rate-grace: 20ms }
				  routes.banked: { paths: ["/banked/**"], body: { min-rate: 1B, min-rate-grace: 1s, limit: 1B } }
				""")
class ReportOnlyPaceWireTests {

	@ParameterizedTest
	@CsvSource({ "/slow/count, image/png, /count", "/slow/form, " + Echo.FORM + ", /form",
			"/slow/parameters, " + Multipart.TYPE + ", /parameters", "/listen/inline, image/png, (once|times)" })
	void slowClientIsServedAndRecorded(String path, String type, String where, TestApp app) {
		byte[] body = type.equals(Multipart.TYPE) ? new Multipart().field("a", "1").bytes()
				: "a=1".getBytes(StandardCharsets.UTF_8);
		// Only a pause that the handler has waited through counts.
		await().atMost(Duration.ofSeconds(30)).pollInSameThread().until(() -> {
			assertThat(sendWithPause(app, path, type, body)).isEqualTo(200);
			return Pattern.compile(where + ": A body came more slowly").matcher(advice(app)).find();
		});
		assertThat(advice(app)).contains("REVIEW").containsPattern("min-rate-grace: \\d+\n");
	}

	@Test
	void advisedGraceIsReadAsSeconds(TestApp app) {
		await().atMost(Duration.ofSeconds(30))
			.pollInSameThread()
			.until(() -> sendWithPause(app, "/bytes", "image/png", new byte[2]) == 200
					&& advice(app).contains("POST /bytes: A body came"));
		try (TestApp enforcing = TestApp.on(app.server())
			.with(Echo.class)
			.yaml(advice(app))
			.properties("gatehouse.body.min-rate=1MB", "gatehouse.body.min-rate-grace=20ms",
					"gatehouse.routes.banked.paths=/banked/**")
			.start()) {
			MockHttpServletRequest request = new MockHttpServletRequest("POST", "/bytes");
			assertThat(enforcing.bean(DefaultBodyFilter.class).rulesFor(request).minRate().grace())
				.isGreaterThanOrEqualTo(Duration.ofSeconds(1));
		}
	}

	@Test
	void timeThatTheHandlerTakesIsNotRecorded(TestApp app) {
		assertThat(app.post("/banked/dawdle").body("image/png", new byte[2]).send().body()).isEqualTo("1");
		await().until(() -> advice(app).contains("/banked/dawdle: The request body is larger"));
		assertThat(advice(app)).doesNotContain("/banked/dawdle: A body came");
	}

	private static int sendWithPause(TestApp app, String path, String type, byte[] body) throws InterruptedException {
		try (Connection connection = app.post(path)
			.header("Content-Type", type)
			.header("Content-Length", Integer.toString(body.length))
			.open()) {
			connection.write(Arrays.copyOf(body, 1));
			Thread.sleep(200);
			return connection.write(Arrays.copyOfRange(body, 1, body.length)).read().status();
		}
	}

	private static String advice(TestApp app) {
		return app.bean(SettingsAdvisor.class).toYaml();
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
