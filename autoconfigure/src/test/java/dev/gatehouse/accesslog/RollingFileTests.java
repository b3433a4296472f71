package dev.gatehouse.accesslog;

import java.io.ByteArrayOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.status.StatusConsoleListener;
import org.apache.logging.log4j.status.StatusListener;
import org.apache.logging.log4j.status.StatusLogger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

import dev.gatehouse.testing.Logs;

import static org.assertj.core.api.Assertions.assertThat;

class RollingFileTests {

	@TempDir
	Path directory;

	@ParameterizedTest
	@ValueSource(booleans = { true, false })
	void linesAreWholeAndInOrderAcrossRollsAndOldFilesGo(boolean logback) throws IOException {
		Path path = this.directory.resolve("access (1).log");
		EventOutput output = open(logback, path, 1000);
		for (int i = 0; i < 200; i++) {
			output.write(List.of(Events.of(i)));
		}
		output.close();
		assertThat(this.directory.toFile().list()).hasSize(RollingFile.KEPT + 1);
		List<JsonNode> lines = new ArrayList<>();
		for (int i = RollingFile.KEPT; i >= 0; i--) {
			lines.addAll(read((i > 0) ? Path.of(path + "." + i) : path));
		}
		assertThat(lines).map((line) -> line.path("bytes").asInt())
			.isEqualTo(IntStream.range(200 - lines.size(), 200).boxed().toList());
	}

	@ParameterizedTest
	@ValueSource(booleans = { true, false })
	void restartAppendsAndALineHasItsEventsTimeAndText(boolean logback) throws IOException {
		Path path = this.directory.resolve("access.log");
		String text = "Zo\u00eb \"\\ \n ${java:version} %d {}";
		for (int i = 1; i <= 2; i++) {
			EventOutput output = open(logback, path, 100_000);
			output.write(List.of(Events.of(i, text)));
			output.close();
		}
		assertThat(read(path)).map((line) -> line.path("@timestamp").asString())
			.containsExactly("1970-01-01T00:00:01.000Z", "1970-01-01T00:00:02.000Z");
		assertThat(read(path)).map((line) -> line.path("requestBody").asString()).containsOnly(text);
	}

	@Test
	void eventsThatAFullDiskCostsAreCountedAndLaterLinesAreWhole() throws IOException {
		Path path = this.directory.resolve("access.log");
		LogbackFile file = new LogbackFile(path, 100_000);
		file.setOutputStream(new FileOutputStream(path.toFile()) {

			@Override
			public void write(byte[] bytes) throws IOException {
				write(bytes, 0, 10);
				throw new IOException("No space left on device");
			}

		});
		EventQueue queue = new EventQueue(new JsonLinesOutput(file), Duration.ZERO, Duration.ofHours(1));
		IntStream.range(0, 3).forEach((i) -> queue.add(Events.of(i), true));
		queue.close();
		assertThat(queue.dropped()).isOne();
		assertThat(Logs.warnings()).singleElement().asString().contains("gatehouse.accesslog.dropped");
		assertThat(Files.readAllLines(path).stream().skip(1).map(JsonMapper.shared()::readTree))
			.map((line) -> line.path("requestId").asString())
			.containsExactly("r1", "r2");
	}

	@ParameterizedTest
	@ValueSource(booleans = { true, false })
	@EnabledOnOs(OS.LINUX)
	void fullDeviceCostsOneWarningAndNoOldFileAndLoggingResumes(boolean logback) throws IOException {
		Path path = Files.createSymbolicLink(this.directory.resolve("access.log"), Path.of("/dev/full"));
		Path oldest = Files.writeString(this.directory.resolve("access.log." + RollingFile.KEPT), "oldest");
		RollingFile file = logback ? new LogbackFile(path, 50_000) : new Log4j2File(path, 50_000);
		EventQueue queue = new EventQueue(new JsonLinesOutput(file), Duration.ZERO, Duration.ofHours(1));
		ByteArrayOutputStream console = new ByteArrayOutputStream();
		StatusListener listener = new StatusConsoleListener(Level.ERROR, new PrintStream(console));
		StatusLogger.getLogger().registerListener(listener);
		try {
			// Each is larger than an appender's buffer, as a busy server's batches are.
			IntStream.range(0, 5).forEach((i) -> queue.add(Events.of(i, "x".repeat(10_000)), true));
		}
		finally {
			StatusLogger.getLogger().removeListener(listener);
		}
		assertThat(console.size()).as("bytes of Log4j2's own errors").isZero();
		assertThat(oldest).hasContent("oldest");
		Files.delete(path);
		queue.add(Events.of(5), true);
		queue.close();
		assertThat(queue.dropped()).isEqualTo(5);
		assertThat(Logs.warnings()).singleElement().asString().contains("gatehouse.accesslog.dropped");
		assertThat(Files.readString(path).strip().lines()).singleElement().asString().contains("\"r5\"");
	}

	@ParameterizedTest
	@ValueSource(booleans = { true, false })
	@EnabledOnOs({ OS.LINUX, OS.MAC })
	void fileThatWasMovedAwayStopsGrowingAtItsSize(boolean logback) throws IOException {
		Path path = this.directory.resolve("access.log");
		EventOutput output = open(logback, path, 1000);
		Path moved = Files.move(path, this.directory.resolve("moved.log"));
		IntStream.range(0, 20).forEach((i) -> output.write(List.of(Events.of(i))));
		output.close();
		assertThat(Files.size(moved)).isLessThan(1500);
		assertThat(path).content().contains("\"r19\"");
	}

	@ParameterizedTest
	@ValueSource(booleans = { true, false })
	@EnabledOnOs({ OS.LINUX, OS.MAC })
	void deviceIsNeverRolled(boolean logback) throws IOException {
		Path path = Files.createSymbolicLink(this.directory.resolve("access.log"), Path.of("/dev/null"));
		EventOutput output = open(logback, path, 1000);
		IntStream.range(0, 20).forEach((i) -> output.write(List.of(Events.of(i))));
		output.close();
		assertThat(path).isSymbolicLink();
		assertThat(this.directory.toFile().list()).containsExactly("access.log");
	}

	private static EventOutput open(boolean logback, Path path, long size) {
		return new JsonLinesOutput(logback ? new LogbackFile(path, size) : new Log4j2File(path, size));
	}

	static List<JsonNode> read(Path path) throws IOException {
		return Files.readAllLines(path).stream().map(JsonMapper.shared()::readTree).toList();
	}

}
