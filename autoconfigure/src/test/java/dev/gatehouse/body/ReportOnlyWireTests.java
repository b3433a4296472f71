package dev.gatehouse.body;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

import org.junit.jupiter.api.Test;

import org.springframework.context.annotation.Bean;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.multipart.MultipartFile;

import dev.gatehouse.internal.advice.SettingsAdvisor;
import dev.gatehouse.testing.Call;
import dev.gatehouse.testing.Multipart;
import dev.gatehouse.testing.TestApp;
import dev.gatehouse.testing.WireTest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

@WireTest(value = { Echo.class, ReportOnlyWireTests.Handlers.class },
		yaml = """
				gatehouse:
				  mode: report-only
				  routes:
				    hooks: { paths: ["/hooks/**"], body.verifier: signed }
				    strict:
				      paths: ["/strict/**"]
				      body: { strict-json: true, content-types: [application/json], duplicate-parameters: reject, max-parameters: 2 }
				      upload: { allowed-types: [image/png], max-file-size: 1KB }
				""")
class ReportOnlyWireTests {

	@Test
	void sizesAreRecordedByHandlerAndNotRefused(TestApp app) {
		assertThat(app.post("/count").body("image/png", new byte[200 * 1024]).send().body()).isEqualTo("204800");
		assertThat(app.post("/bytes").chunked("image/png", new byte[300 * 1024], 5000).send().bytes())
			.hasSize(300 * 1024);
		byte[] form = ("a=" + "x".repeat(150 * 1024 - 2)).getBytes(StandardCharsets.UTF_8);
		assertThat(app.post("/parameters").chunked(Echo.FORM, form, 5000).send().status()).isEqualTo(200);
		assertAdvised(app, "/count", "/bytes", "/parameters");
		assertPassesOnceEnforced(app,
				(enforcing) -> List.of(enforcing.post("/count").body("image/png", new byte[200 * 1024]),
						enforcing.post("/bytes").body("image/png", new byte[300 * 1024]),
						enforcing.post("/parameters").body(Echo.FORM, form)));
	}

	@Test
	void bytesAndHeadersAreAsSent(TestApp app) {
		byte[] invalid = { 'a', -21 };
		assertThat(app.post("/a/bytes").body("text/plain", invalid).send().bytes()).isEqualTo(invalid);
		byte[] marked = "\uFEFF[1]".getBytes(StandardCharsets.UTF_16LE);
		assertThat(app.post("/a/bytes").body("application/json", marked).send().bytes()).isEqualTo(marked);
		byte[] gzip = Compressed.with("gzip", new byte[9]);
		assertThat(app.post("/a/bytes").header("Content-Encoding", "gzip").body("image/png", gzip).send().bytes())
			.isEqualTo(gzip);
		assertThat(app.post("/a/bytes").json("[".repeat(70) + "]".repeat(70)).send().status()).isEqualTo(200);
		assertAdvised(app, "REVIEW", "transcode: false", "max-depth: 70", "would inflate", "would convert");
	}

	@Test
	void codingThatNamesACharsetIsAdvisedWithoutGivingUpTheLimit(TestApp app) {
		Function<TestApp, Call> call = (any) -> any.post("/a/json").header("Content-Encoding", "UTF-8").json("{}");
		assertThat(call.apply(app).send().status()).isEqualTo(200);
		assertAdvised(app, "default-charset");
		assertThat(app.bean(SettingsAdvisor.class).toYaml()).doesNotContain("enabled: false");
		assertPassesOnceEnforced(app, (enforcing) -> List.of(call.apply(enforcing)));
	}

	@Test
	void depthOfAFieldsNameIsRecorded(TestApp app) {
		assertThat(app.post("/a/form").body(Echo.FORM, "a" + "[b]".repeat(66) + "=1").send().status()).isEqualTo(200);
		assertAdvised(app, "max-depth: 66");
	}

	@Test
	void nestedKeysThatTheApplicationAcceptsAreRecorded(TestApp app) {
		String skipping = FormWireTests.names(20, (i) -> "list[" + i + "].list[255].text=1");
		String many = FormWireTests.names(100, (i) -> "named[k" + i + "]" + ".next".repeat(60) + ".text=1");
		String deep = "next.".repeat(70) + "text=1";
		Function<TestApp, List<Call>> calls = (any) -> List.of(any.post("/skips").body(Echo.FORM, skipping),
				any.post("/many").body(Echo.FORM, many), any.post("/deep").body(Echo.FORM, deep));
		try (TestApp recording = TestApp.on(app.server())
			.with(Branches.class)
			.properties("gatehouse.mode=report-only")
			.start()) {
			assertThat(recording.post("/fails").body(Echo.FORM, "list[x].text=1").send().status()).isEqualTo(500);
			calls.apply(recording).forEach((call) -> assertThat(call.send().status()).isEqualTo(200));
			assertAdvised(recording, "once at POST /skips: A nested key", "once at POST /many: A nested key",
					"max-depth: 70");
			String advice = recording.bean(SettingsAdvisor.class).toYaml();
			assertThat(advice).doesNotContain("/fails: A nested key");
			try (TestApp enforcing = TestApp.on(app.server()).with(Branches.class).yaml(advice).start()) {
				calls.apply(enforcing).forEach((call) -> assertThat(call.send().status()).isEqualTo(200));
			}
		}
	}

	@Test
	void rulesOfARouteAreRecorded(TestApp app) {
		assertThat(app.post("/strict/text").json("1").send().body()).isEqualTo("1");
		assertThat(app.post("/strict/parameters?a=0").body(Echo.FORM, "a=1&b=2").send().body())
			.isEqualTo("{\"a\":[\"0\",\"1\"],\"b\":[\"2\"]}");
		assertThat(new Multipart().file("file", "a", "a/b", "text ".repeat(400).getBytes(StandardCharsets.UTF_8))
			.send(app.post("/strict/files"))
			.body()).isEqualTo("1");
		assertAdvised(app, "strict-json: false", "max-parameters: 3", "duplicate-parameters", Echo.FORM,
				"application/json", "max-file-size", "text/plain");
	}

	@Test
	void serverParsesUploadsUnderBootsLimits(TestApp app) {
		Multipart many = new Multipart();
		IntStream.range(0, 30).forEach((i) -> many.file("file", "a", "a/b", new byte[1]));
		assertThat(many.send(app.post("/a/files")).body()).isEqualTo("30");
		assertThat(
				new Multipart().file("file", "a", "a/b", new byte[1024 * 1024 + 1]).send(app.post("/a/files")).status())
			.isEqualTo(413);
		assertAdvised(app, "max-files: 30");
	}

	@Test
	void verifierStillActs(TestApp app) {
		app.post("/hooks/count").json("{}").send().assertProblem(403, "BODY_NOT_VERIFIED");
		byte[] large = new byte[200_000];
		Arrays.fill(large, (byte) -1);
		assertThat(app.post("/hooks/bytes").header("X-Signed", "1").body("text/plain", large).send().bytes())
			.isEqualTo(large);
		assertThat(new Multipart().file("file", "a", "a/b", large)
			.send(app.post("/hooks/files").header("X-Signed", "1"))
			.body()).isEqualTo("1");
	}

	private static void assertAdvised(TestApp app, String... parts) {
		await().untilAsserted(() -> assertThat(app.bean(SettingsAdvisor.class).toYaml()).contains(parts));
	}

	private static void assertPassesOnceEnforced(TestApp app, Function<TestApp, List<Call>> calls) {
		try (TestApp enforcing = TestApp.on(app.server())
			.with(Echo.class)
			.yaml(app.bean(SettingsAdvisor.class).toYaml())
			.properties("gatehouse.routes.hooks.paths=/hooks/**", "gatehouse.routes.strict.paths=/strict/**")
			.start()) {
			assertThat(calls.apply(enforcing)).allSatisfy((call) -> assertThat(call.send().status()).isEqualTo(200));
			enforcing.post("/text").body("image/png", new byte[200 * 1024]).send().assertProblem(413, "BODY_TOO_LARGE");
		}
	}

	@RestController
	static class Branches {

		@PostMapping({ "/skips", "/many", "/deep", "/fails" })
		void take(FormWireTests.Branch branch) {
		}

	}

	@RestController
	static class Handlers {

		@Bean
		BodyVerifier signed() {
			return (request, body) -> request.getHeader("X-Signed") != null;
		}

		@PostMapping("/*/files")
		int files(@RequestParam List<MultipartFile> file) {
			return file.size();
		}

	}

}
