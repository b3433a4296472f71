package dev.gatehouse.accesslog;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.core.FileAppender;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.slf4j.LoggerFactory;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

import dev.gatehouse.testing.ForkedApp;
import dev.gatehouse.testing.Reply;
import dev.gatehouse.testing.Server;
import dev.gatehouse.testing.TestApp;

import static org.assertj.core.api.Assertions.assertThat;

class BusyServerTests {

	@ParameterizedTest
	@CsvSource({ "TOMCAT,true", "JETTY,true", "TOMCAT,false" })
	void everyRequestIsInTheFileAfterAShutdownUnderLoad(Server server, boolean tuned, @TempDir Path directory)
			throws Exception {
		Path log = directory.resolve("app.log");
		List<String> ids = new ArrayList<>();
		ExecutorService clients = Executors.newFixedThreadPool(16);
		try (ForkedApp app = TestApp.on(server)
			.with(AccessLogWireTests.Handlers.class, Encoders.class)
			.properties("logging.file.name=" + log, "logging.structured.format.file=logstash",
					"gatehouse.access-log.batch-delay=" + (tuned ? "1s" : "0"),
					"gatehouse.access-log.fast-json=" + tuned)
			.fork()) {
			Reply encoder = app.get("/encoder?token=hush").send();
			assertThat(encoder.body()).isEqualTo(tuned ? "TemplateEncoder" : "StructuredLogEncoder");
			ids.add(encoder.requestId());
			Callable<String> request = () -> app.get("/any/hello?token=hush").send().requestId();
			for (Future<String> id : clients.invokeAll(Collections.nCopies(900, request))) {
				ids.add(id.get());
			}
			app.process().toHandle().destroy();
			app.process().waitFor();
		}
		finally {
			clients.shutdown();
		}
		assertThat(log).content().doesNotContain("memory leak");
		List<JsonNode> lines = Files.readAllLines(log)
			.stream()
			.map(JsonMapper.shared()::readTree)
			.filter((line) -> line.path("logger_name").asString().equals("gatehouse.access"))
			.toList();
		assertThat(lines).map((line) -> line.path("requestId").asString()).containsExactlyInAnyOrderElementsOf(ids);
		assertThat(lines).map((line) -> line.path("query").asString()).containsOnly("token=[REDACTED]");
		// A batch that is still waiting at the end is written by the shutdown.
		Set<String> batchWriters = Set.of("gatehouse-access-log", "SpringApplicationShutdownHook");
		assertThat(lines.stream().map((line) -> line.path("thread_name").asString()).anyMatch(batchWriters::contains))
			.isEqualTo(tuned);
	}

	@RestController
	static class Encoders {

		@GetMapping("/encoder")
		String encoder() {
			Logger root = (Logger) LoggerFactory.getLogger("ROOT");
			return ((FileAppender<?>) root.getAppender("FILE")).getEncoder().getClass().getSimpleName();
		}

	}

}
