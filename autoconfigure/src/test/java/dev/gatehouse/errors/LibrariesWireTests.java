package dev.gatehouse.errors;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.Callable;

import io.micrometer.core.instrument.MeterRegistry;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.boot.actuate.autoconfigure.endpoint.EndpointAutoConfiguration;
import org.springframework.boot.actuate.autoconfigure.endpoint.web.WebEndpointAutoConfiguration;
import org.springframework.boot.actuate.autoconfigure.web.server.ManagementContextAutoConfiguration;
import org.springframework.boot.health.autoconfigure.actuate.endpoint.HealthEndpointAutoConfiguration;
import org.springframework.boot.health.autoconfigure.registry.HealthContributorRegistryAutoConfiguration;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.boot.micrometer.metrics.autoconfigure.MetricsAutoConfiguration;
import org.springframework.boot.micrometer.metrics.autoconfigure.export.simple.SimpleMetricsExportAutoConfiguration;
import org.springframework.boot.micrometer.observation.autoconfigure.ObservationAutoConfiguration;
import org.springframework.boot.micrometer.tracing.autoconfigure.MicrometerTracingAutoConfiguration;
import org.springframework.boot.micrometer.tracing.brave.autoconfigure.BraveAutoConfiguration;
import org.springframework.boot.security.autoconfigure.SecurityAutoConfiguration;
import org.springframework.boot.security.autoconfigure.web.servlet.SecurityFilterAutoConfiguration;
import org.springframework.boot.security.autoconfigure.web.servlet.ServletWebSecurityAutoConfiguration;
import org.springframework.boot.servlet.autoconfigure.actuate.web.ServletManagementContextAutoConfiguration;
import org.springframework.boot.webmvc.autoconfigure.WebMvcObservationAutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.http.HttpHeaders;
import org.springframework.http.client.SimpleClientHttpRequestFactory;
import org.springframework.security.access.AccessDeniedException;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.core.userdetails.User;
import org.springframework.security.core.userdetails.UserDetailsService;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.client.RestClient;

import dev.gatehouse.testing.Logs;
import dev.gatehouse.testing.Reply;
import dev.gatehouse.testing.TestApp;
import dev.gatehouse.testing.WireTest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

@WireTest(value = { LibrariesWireTests.Handlers.class, ErrorsWireTests.Handlers.class },
		yaml = "gatehouse.auth.enabled: false",
		autoConfigure = { SecurityAutoConfiguration.class, ServletWebSecurityAutoConfiguration.class,
				SecurityFilterAutoConfiguration.class, EndpointAutoConfiguration.class,
				WebEndpointAutoConfiguration.class, ManagementContextAutoConfiguration.class,
				ServletManagementContextAutoConfiguration.class, HealthContributorRegistryAutoConfiguration.class,
				HealthEndpointAutoConfiguration.class, ObservationAutoConfiguration.class,
				WebMvcObservationAutoConfiguration.class, MetricsAutoConfiguration.class,
				SimpleMetricsExportAutoConfiguration.class, BraveAutoConfiguration.class,
				MicrometerTracingAutoConfiguration.class })
class LibrariesWireTests {

	static final String ANN = "Basic " + HttpHeaders.encodeBasicAuth("ann", "secret", null);

	@ParameterizedTest
	@ValueSource(strings = { "/private", "/denied", "/denied-later" })
	void securityDecidesBetweenChallengeAndRefusal(String path, TestApp app) {
		Reply challenge = app.get(path).send();
		challenge.assertProblem(401, "UNAUTHORIZED");
		assertThat(challenge.header("WWW-Authenticate")).startsWith("Basic");
		assertThat(challenge.header("Expires")).isNotNull();
		if (!path.endsWith("later")) {
			app.get(path).header("Authorization", ANN).send().assertProblem(403, "FORBIDDEN");
		}
		assertThat(Logs.warnings()).isEmpty();
	}

	@Test
	void firewallsRejectionIsAProblem(TestApp app) {
		app.get("/json;a=b").send().assertProblem(400, "BAD_REQUEST");
	}

	@ParameterizedTest
	@CsvSource({ "answers, 502, BAD_GATEWAY", "garbles, 502, BAD_GATEWAY", "hangs-up, 502, BAD_GATEWAY",
			"stalls, 504, GATEWAY_TIMEOUT" })
	void failedUpstreamCallIsLoggedAndNotPassedOn(String behaviour, int status, String code, TestApp app) {
		Reply reply = app.get("/upstream/" + behaviour).send();
		reply.assertProblem(status, code);
		assertThat(reply.body()).doesNotContain("hunter2", "127.0.0.1");
		assertThat(Logs.warnings()).hasSize(1);
	}

	@Test
	void healthKeepsItsOwnBody(TestApp app) {
		Reply reply = app.get("/actuator/health").send();
		assertThat(reply.status()).isEqualTo(503);
		assertThat(reply.json().path("status").asString()).isEqualTo("DOWN");
	}

	@Test
	void failureReachesTheTraceAndTheRequestTimer(TestApp app) {
		assertThat(app.get("/throw/eof").send().json().path("traceId").asString()).hasSize(32);
		await().until(() -> app.bean(MeterRegistry.class)
			.find("http.server.requests")
			.tags("exception", "EOFException", "status", "500")
			.timer() != null);
	}

	@RestController
	static class Handlers {

		@GetMapping("/denied")
		String denied() {
			throw new AccessDeniedException("hunter2");
		}

		@GetMapping("/denied-later")
		Callable<String> deniedLater() {
			return this::denied;
		}

		@GetMapping("/upstream/{behaviour}")
		Object upstream(@PathVariable String behaviour) throws IOException {
			try (ServerSocket upstream = new ServerSocket(0, 5, InetAddress.getByName("127.0.0.1"))) {
				boolean stalls = behaviour.equals("stalls");
				if (!stalls) {
					new Thread(() -> serve(upstream, behaviour)).start();
				}
				SimpleClientHttpRequestFactory factory = new SimpleClientHttpRequestFactory();
				factory.setReadTimeout(Duration.ofMillis(stalls ? 50 : 30_000));
				return RestClient.builder()
					.requestFactory(factory)
					.build()
					.get()
					.uri("http://127.0.0.1:" + upstream.getLocalPort())
					.retrieve()
					.body(Map.class);
			}
		}

		private static void serve(ServerSocket upstream, String behaviour) {
			// The client may try again after a hang-up.
			while (!upstream.isClosed()) {
				try (Socket socket = upstream.accept()) {
					socket.getInputStream().read(new byte[4096]);
					if (!behaviour.equals("hangs-up")) {
						socket.getOutputStream()
							.write(("HTTP/1.1 " + (behaviour.equals("answers") ? 404 : 200)
									+ " X\r\nContent-Type: application/json\r\nContent-Length: 7\r\n\r\nhunter2")
								.getBytes(StandardCharsets.US_ASCII));
					}
				}
				catch (IOException ex) {
					return;
				}
			}
		}

		@Bean
		SecurityFilterChain security(HttpSecurity http) {
			return http.httpBasic(Customizer.withDefaults())
				.authorizeHttpRequests(
						(requests) -> requests.requestMatchers("/private").denyAll().anyRequest().permitAll())
				.build();
		}

		@Bean
		static UserDetailsService users() {
			return (name) -> User.withUsername(name).password("{noop}secret").build();
		}

		@Bean
		HealthIndicator down() {
			return () -> Health.down().build();
		}

	}

}
