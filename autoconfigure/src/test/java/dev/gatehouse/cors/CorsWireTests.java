package dev.gatehouse.cors;

import java.util.List;
import java.util.Map;

import jakarta.servlet.http.HttpServletResponse;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.context.annotation.Bean;
import org.springframework.util.Assert;
import org.springframework.web.bind.annotation.CrossOrigin;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;

import dev.gatehouse.testing.Call;
import dev.gatehouse.testing.Reply;
import dev.gatehouse.testing.TestApp;
import dev.gatehouse.testing.WireTest;

import static org.assertj.core.api.Assertions.assertThat;

@WireTest(value = CorsWireTests.Handlers.class, yaml = """
		gatehouse:
		  cors:
		    allowed-origins: ["HTTPS://App.Example:443/", "http://localhost:5173", "https://bücher.example"]
		    allowed-origin-patterns: ["https://*.Preview.example/"]
		    allowed-headers: [Content-Type]
		    exposed-headers: [Location]
		    allow-credentials: true
		    max-age: 600
		  body.limit: 10B
		  rate-limit.policies.scarce: { paths: ["/scarce"], limit: 1, window: 1h }
		  routes:
		    open:
		      paths: ["/open"]
		      methods: [PUT]
		      cors: { allowed-origins: "*", allow-credentials: false, allowed-methods: put }
		""")
class CorsWireTests {

	private static final String APP = "https://app.example";

	private static final String ALLOW_ORIGIN = "Access-Control-Allow-Origin";

	@ParameterizedTest
	@ValueSource(strings = { APP, "http://localhost:5173", "https://xn--bcher-kva.example",
			"https://pr-1.preview.example", "https://customer.example" })
	void allowedOriginCanReadTheResponse(String origin, TestApp app) {
		Reply reply = app.get("/hello").header("Origin", origin).send();
		assertThat(reply.header(ALLOW_ORIGIN)).isEqualTo(origin);
		assertThat(reply.header("Access-Control-Allow-Credentials")).isEqualTo("true");
		assertThat(reply.members("Access-Control-Expose-Headers")).containsExactlyInAnyOrder("X-Request-Id",
				"RateLimit", "RateLimit-Policy", "Retry-After", "Location");
	}

	@ParameterizedTest
	@ValueSource(strings = { "https://evil.example", "http://app.example", "https://app.example.evil.example",
			"https://evil.example/.preview.example", "https://", "%%", "https://throws.example" })
	void otherOriginIsRefused(String origin, TestApp app) {
		Reply reply = app.get("/hello").header("Origin", origin).send();
		reply.assertProblem(403, "CORS_ORIGIN_NOT_ALLOWED");
		assertThat(reply.header(ALLOW_ORIGIN)).isNull();
		assertThat(reply.members("Vary")).contains("Origin");
	}

	@Test
	void varyIsThereWithoutAnOriginAndBesideTheHandlersOwn(TestApp app) {
		assertThat(app.get("/hello").send().members("Vary")).containsOnlyOnce("Origin");
		assertThat(app.get("/varies").header("Origin", APP).send().members("Vary")).containsOnlyOnce("Origin",
				"Accept");
	}

	@Test
	void headersOutliveAReset(TestApp app) {
		assertThat(app.get("/resets").header("Origin", APP).send().header(ALLOW_ORIGIN)).isEqualTo(APP);
	}

	@Test
	void exposedHeadersStayBesideTheHandlersOwn(TestApp app) {
		assertThat(app.get("/exposes").header("Origin", APP).send().members("Access-Control-Expose-Headers"))
			.contains("X-Total", "X-Request-Id");
	}

	@Test
	void errorsAndRefusalsAreReadable(TestApp app) {
		app.get("/scarce").send();
		Map<Integer, Call> calls = Map.of(500, app.get("/fails"), 404, app.get("/missing"), 413,
				app.post("/hello").json("[1,2,3,4,5,6,7]"), 429, app.get("/scarce"), 403,
				app.request("MOVE", "/hello"));
		calls.forEach((status, call) -> {
			Reply reply = call.header("Origin", APP).send();
			assertThat(reply.status()).isEqualTo(status);
			assertThat(reply.header(ALLOW_ORIGIN)).as("on %s", status).isEqualTo(APP);
		});
	}

	@Test
	void preflightEndsHereFreeOfQuota(TestApp app) {
		Reply reply = preflight(app, "/hello", APP, "PATCH").header("Access-Control-Request-Headers", "content-type")
			.send();
		assertThat(reply.status()).isEqualTo(204);
		assertThat(reply.header(ALLOW_ORIGIN)).isEqualTo(APP);
		assertThat(reply.members("Access-Control-Allow-Methods")).contains("PATCH");
		assertThat(reply.header("Access-Control-Allow-Headers")).isEqualTo("content-type");
		assertThat(reply.header("Access-Control-Max-Age")).isEqualTo("600");
		assertThat(reply.members("Vary")).containsExactly("Origin", "Access-Control-Request-Method",
				"Access-Control-Request-Headers");
		assertThat(reply.headers()).containsKey("X-Frame-Options").doesNotContainKey("RateLimit");
	}

	@Test
	void refusedPreflightNamesTheCause(TestApp app) {
		preflight(app, "/hello", "https://evil.example", "GET").send().assertProblem(403, "CORS_ORIGIN_NOT_ALLOWED");
		preflight(app, "/hello", APP, "MOVE").send().assertProblem(403, "CORS_METHOD_NOT_ALLOWED");
		preflight(app, "/hello", APP, "GET").header("Access-Control-Request-Headers", "content-type,x-other")
			.send()
			.assertProblem(403, "CORS_HEADER_NOT_ALLOWED");
	}

	@Test
	void preflightFallsUnderTheRouteOfTheRequestItAnnounces(TestApp app) {
		assertThat(preflight(app, "/open", "https://any.example", "PUT").send().header(ALLOW_ORIGIN)).isEqualTo("*");
		assertThat(preflight(app, "/open", "https://any.example", "POST").send().status()).isEqualTo(403);
	}

	@Test
	void sameOriginRequestsPassEvenBehindAnUntrustedTlsProxy(TestApp app) {
		for (Call call : List.of(
				app.post("/hello").header("Host", "shop.example").header("Origin", "https://shop.example"),
				app.post("/hello").header("Origin", "https://shop.example").header("Sec-Fetch-Site", "same-origin"),
				app.post("/hello").header("Origin", "http://127.0.0.1:" + app.port()),
				app.post("/hello").header("Origin", "null"))) {
			Reply reply = call.send();
			assertThat(reply.body()).isEqualTo("hello");
			assertThat(reply.header(ALLOW_ORIGIN)).isNull();
		}
		assertThat(app.post("/hello").header("Origin", "null").header("Sec-Fetch-Site", "cross-site").send().status())
			.isEqualTo(403);
	}

	@Test
	void handlersOwnCrossOriginDoublesNothing(TestApp app) {
		Reply reply = app.get("/annotated").header("Origin", APP).send();
		assertThat(reply.header(ALLOW_ORIGIN)).isEqualTo(APP);
		assertThat(reply.members("Vary")).doesNotHaveDuplicates();
	}

	private static Call preflight(TestApp app, String path, String origin, String method) {
		return app.request("OPTIONS", path).header("Origin", origin).header("Access-Control-Request-Method", method);
	}

	@RestController
	static class Handlers {

		@Bean
		OriginPolicy customerOrigins() {
			return (origin, request) -> {
				Assert.state(!origin.contains("throws"), "broken");
				return origin.equals("https://customer.example");
			};
		}

		@RequestMapping({ "/hello", "/scarce" })
		String hello() {
			return "hello";
		}

		@CrossOrigin
		@GetMapping("/annotated")
		String annotated() {
			return "hello";
		}

		@GetMapping("/varies")
		void varies(HttpServletResponse response) {
			response.setHeader("Vary", "Accept");
		}

		@GetMapping("/resets")
		void resets(HttpServletResponse response) {
			response.reset();
		}

		@GetMapping("/exposes")
		void exposes(HttpServletResponse response) {
			response.setHeader("Access-Control-Expose-Headers", "X-Total");
		}

		@GetMapping("/fails")
		String fails() {
			throw new IllegalStateException();
		}

	}

}
