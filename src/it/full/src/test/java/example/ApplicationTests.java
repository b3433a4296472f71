package example;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.net.http.WebSocket;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;

import javax.crypto.spec.SecretKeySpec;

import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import redis.embedded.RedisServer;

import org.springframework.boot.SpringApplication;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.AnnotationConfigRegistry;
import org.springframework.data.redis.core.StringRedisTemplate;
import org.springframework.security.oauth2.jwt.JwtClaimsSet;
import org.springframework.security.oauth2.jwt.JwtEncoder;
import org.springframework.security.oauth2.jwt.JwtEncoderParameters;
import org.springframework.security.oauth2.jwt.NimbusJwtEncoder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

class ApplicationTests {

	private static final String SECRET = UUID.randomUUID().toString();

	private static final HttpClient CLIENT = HttpClient.newHttpClient();

	private static RedisServer redis;

	private static ConfigurableApplicationContext context;

	@BeforeAll
	static void start() throws Exception {
		int port;
		try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
			port = free.getLocalPort();
		}
		redis = RedisServer.newRedisServer().bind("127.0.0.1").port(port).setting("save \"\"").build();
		redis.start();
		SpringApplication application = new SpringApplication(Application.class);
		// Names the class whose generated initializer an AOT run loads.
		application.setMainApplicationClass(Application.class);
		context = application.run("--spring.data.redis.port=" + port, "--secret=" + SECRET);
		// Upgrades the client's connection to HTTP/2.
		send(request("/open/thread"));
	}

	@AfterAll
	static void stop() throws IOException {
		if (context != null) {
			context.close();
		}
		redis.stop();
	}

	@Test
	void runsAsTheBuildAsked() throws Exception {
		assertThat(context instanceof AnnotationConfigRegistry).isNotEqualTo(Boolean.getBoolean("spring.aot.enabled"));
		assertThat(send(request("/open/thread")).body().startsWith("VirtualThread"))
			.isEqualTo(Boolean.getBoolean("spring.threads.virtual.enabled"));
	}

	@Test
	void tokensAndRolesAreEnforced() throws Exception {
		HttpResponse<String> me = send(signedIn("/me"));
		assertThat(me.body()).isEqualTo("ann " + me.headers().firstValue("X-Request-Id").orElseThrow());
		assertProblem(401, request("/me"));
		assertProblem(403, signedIn("/admin"));
		assertProblem(403,
				request("/open/length").header("Sec-Fetch-Site", "cross-site").POST(BodyPublishers.ofString("a")));
	}

	@Test
	void quotaAndCacheLiveInRedis() throws Exception {
		send(request("/open/scarce"));
		assertProblem(429, request("/open/scarce"));
		assertThat(send(request("/open/cached")).body()).isEqualTo(send(request("/open/cached")).body());
		assertThat(context.getBean(StringRedisTemplate.class).keys("*")).hasSizeGreaterThan(2);
	}

	@Test
	void actuatorShowsHealthAndThePipeline() throws Exception {
		assertThat(send(signedIn("/actuator/health")).body()).contains("UP");
		assertThat(send(signedIn("/actuator/gatehouse")).body()).contains("rate-limit").doesNotContain(SECRET);
	}

	@Test
	void http2BodyOfUnknownLengthIsLimited() throws Exception {
		assertThat(send(streamed(102_400)).body()).isEqualTo("102400");
		assertProblem(413, streamed(102_401));
	}

	@Test
	void http2ResponseIsCompressedAndABrokenOneIsReset() throws Exception {
		assertThat(send(request("/open/cached").header("Accept-Encoding", "gzip")).headers()
			.firstValue("Content-Encoding")).hasValue("gzip");
		assertThatIOException().isThrownBy(() -> send(request("/open/broken")));
	}

	@Test
	void webSocketUpgradesThroughTheStack() throws Exception {
		CompletableFuture<String> echo = new CompletableFuture<>();
		WebSocket socket = HttpClient.newHttpClient()
			.newWebSocketBuilder()
			.header("Accept-Encoding", "gzip")
			.buildAsync(URI.create("ws://" + authority() + "/open/socket"), new WebSocket.Listener() {

				@Override
				public CompletionStage<?> onText(WebSocket webSocket, CharSequence text, boolean last) {
					echo.complete(text.toString());
					return null;
				}

			})
			.get(30, TimeUnit.SECONDS);
		socket.sendText("ping", true);
		assertThat(echo.get(30, TimeUnit.SECONDS)).isEqualTo("ping");
		socket.abort();
	}

	private static void assertProblem(int status, HttpRequest.Builder request) throws Exception {
		HttpResponse<String> response = send(request);
		assertThat(response.version()).isEqualTo(HttpClient.Version.HTTP_2);
		assertThat(response.statusCode()).isEqualTo(status);
		assertThat(response.headers().firstValue("Content-Type")).hasValue("application/problem+json");
	}

	private static HttpRequest.Builder streamed(int size) {
		return request("/open/length").header("Content-Type", "application/octet-stream")
			.POST(BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(new byte[size])));
	}

	private static HttpRequest.Builder signedIn(String path) {
		JwtClaimsSet claims = JwtClaimsSet.builder().subject("ann").expiresAt(Instant.now().plusSeconds(600)).build();
		JwtEncoder encoder = NimbusJwtEncoder
			.withSecretKey(new SecretKeySpec(SECRET.getBytes(StandardCharsets.UTF_8), "HmacSHA256"))
			.build();
		return request(path).header("Authorization",
				"Bearer " + encoder.encode(JwtEncoderParameters.from(claims)).getTokenValue());
	}

	private static HttpRequest.Builder request(String path) {
		return HttpRequest.newBuilder(URI.create("http://" + authority() + path)).timeout(Duration.ofSeconds(30));
	}

	private static String authority() {
		return "127.0.0.1:" + context.getEnvironment().getProperty("local.server.port");
	}

	private static HttpResponse<String> send(HttpRequest.Builder request) throws Exception {
		return CLIENT.send(request.build(), BodyHandlers.ofString());
	}

}
