package dev.gatehouse.requestid;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

import io.micrometer.context.ContextSnapshotFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.MDC;

import org.springframework.boot.restclient.autoconfigure.RestClientAutoConfiguration;
import org.springframework.context.annotation.Import;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.annotation.EnableAsync;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.client.RestClient;
import org.springframework.web.servlet.mvc.method.annotation.StreamingResponseBody;
import org.springframework.web.servlet.support.ServletUriComponentsBuilder;

import dev.gatehouse.testing.Reply;
import dev.gatehouse.testing.TestApp;
import dev.gatehouse.testing.WireTest;

import static org.assertj.core.api.Assertions.assertThat;

@WireTest(value = RequestIdWireTests.Handlers.class, autoConfigure = RestClientAutoConfiguration.class, yaml = """
		server.tomcat.threads: { max: 1, min-spare: 1 }
		spring.task.execution.pool.core-size: 1
		gatehouse.routes:
		  strict: { paths: ["/strict/**"], request-id.trust-incoming: false }
		  none: { paths: ["/none/**"], request-id.enabled: false }
		""")
class RequestIdWireTests {

	@ParameterizedTest
	@ValueSource(strings = { "argument", "mdc", "callable", "async", "stream", "snapshot", "upstream" })
	void idFollowsTheWork(String way, TestApp app) {
		Reply reply = app.get("/any/" + way).send();
		assertThat(UUID.fromString(reply.requestId()).version()).isEqualTo(4);
		assertThat(reply.body()).isEqualTo(reply.requestId());
	}

	@Test
	void safeIncomingIdIsKept(TestApp app) {
		String id = "Root=1-5759e988_" + "x".repeat(112);
		assertThat(app.get("/any/mdc").header("X-Request-Id", id).send().requestId()).isEqualTo(id);
		assertThat(app.get("/strict/mdc").header("X-Request-Id", id).send().requestId()).hasSize(36);
	}

	@Test
	void unsafeIncomingIdIsReplaced(TestApp app) {
		for (String id : List.of("", "x".repeat(129), "a b", "a\"b", "${jndi}", "<b>", "%0a", "é")) {
			assertThat(app.get("/any/mdc").header("X-Request-Id", id).send().requestId()).as(id).hasSize(36);
		}
	}

	@Test
	void idNeverReachesTheThreadsNextRequest(TestApp app) {
		for (String earlier : List.of("mdc", "callable", "async", "fails")) {
			app.get("/any/" + earlier).send();
			for (String way : List.of("mdc", "callable", "async")) {
				assertThat(app.get("/none/" + way).send().body()).isEqualTo("null");
			}
		}
	}

	@RestController
	@EnableAsync(proxyTargetClass = true)
	@Import(Background.class)
	static class Handlers {

		private final Background background;

		private final RestClient client;

		Handlers(Background background, RestClient.Builder client) {
			this.background = background;
			this.client = client.build();
		}

		@GetMapping("/*/argument")
		String argument(RequestId id) {
			return id.value();
		}

		@GetMapping("/*/mdc")
		String mdc() {
			return String.valueOf(MDC.get("requestId"));
		}

		@GetMapping("/*/callable")
		Callable<String> callable() {
			return this::mdc;
		}

		@GetMapping("/*/async")
		CompletableFuture<String> async() {
			return this.background.id();
		}

		@GetMapping("/*/stream")
		StreamingResponseBody stream() {
			return (out) -> out.write(mdc().getBytes(StandardCharsets.UTF_8));
		}

		@GetMapping("/*/snapshot")
		CompletableFuture<String> snapshot() {
			Executor executor = ContextSnapshotFactory.builder()
				.build()
				.captureAll()
				.wrapExecutor((task) -> new Thread(task).start());
			return CompletableFuture.supplyAsync(this::mdc, executor);
		}

		@GetMapping("/*/upstream")
		Callable<String> upstream() {
			String self = ServletUriComponentsBuilder.fromCurrentContextPath().path("/any/mdc").toUriString();
			return () -> this.client.get().uri(self).retrieve().body(String.class);
		}

		@GetMapping("/*/fails")
		String fails() {
			throw new IllegalStateException();
		}

	}

	static class Background {

		@Async
		CompletableFuture<String> id() {
			return CompletableFuture.completedFuture(String.valueOf(RequestId.current()));
		}

	}

}
