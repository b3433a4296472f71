package dev.gatehouse.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import org.springframework.util.ClassUtils;
import org.springframework.util.StringUtils;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/**
 * A {@link TestApp} in a JVM of its own, for what needs a small heap, a signal or the
 * console.
 */
public final class ForkedApp extends Client implements AutoCloseable {

	private static final Pattern READY = Pattern.compile("Listening on (\\d+)\\R");

	private final Process process;

	private final Path output;

	private ForkedApp(int port, String contextPath, Process process, Path output) {
		super(port, contextPath);
		this.process = process;
		this.output = output;
	}

	static ForkedApp start(TestApp.Builder app, List<String> jvmOptions) {
		List<String> command = new ArrayList<>(
				List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString(), "-XX:TieredStopAtLevel=1",
						"-XX:+ExitOnOutOfMemoryError"));
		command.addAll(jvmOptions);
		command.addAll(List.of("-cp", System.getProperty("java.class.path"), ForkedApp.class.getName(),
				app.server.name(), names(app.components), names(app.autoConfigurations), app.contextPath, app.yaml));
		command.addAll(app.properties);
		try {
			Path output = Files.createTempFile("gatehouse-app", ".log");
			Process process = new ProcessBuilder(command).redirectErrorStream(true)
				.redirectOutput(output.toFile())
				.start();
			Runtime.getRuntime().addShutdownHook(new Thread(process::destroyForcibly));
			await().atMost(Duration.ofMinutes(2)).until(() -> !process.isAlive() || READY.matcher(read(output)).find());
			Matcher ready = READY.matcher(read(output));
			assertThat(ready.find()).as(() -> read(output)).isTrue();
			return new ForkedApp(Integer.parseInt(ready.group(1)), app.contextPath, process, output);
		}
		catch (IOException ex) {
			throw new UncheckedIOException(ex);
		}
	}

	public static void main(String[] args) {
		TestApp app = TestApp.on(Server.valueOf(args[0]))
			.with(classes(args[1]))
			.autoConfigure(classes(args[2]))
			.contextPath(args[3])
			.yaml(args[4])
			.properties("spring.main.register-shutdown-hook=true")
			.properties(Arrays.copyOfRange(args, 5, args.length))
			.start();
		System.out.println("Listening on " + app.port());
	}

	private static String names(List<Class<?>> classes) {
		return classes.stream().map(Class::getName).collect(Collectors.joining(","));
	}

	private static Class<?>[] classes(String names) {
		return Stream.of(StringUtils.commaDelimitedListToStringArray(names))
			.map((name) -> ClassUtils.resolveClassName(name, null))
			.toArray(Class<?>[]::new);
	}

	private static String read(Path file) {
		try {
			return new String(Files.readAllBytes(file), StandardCharsets.UTF_8);
		}
		catch (IOException ex) {
			throw new UncheckedIOException(ex);
		}
	}

	public Process process() {
		return this.process;
	}

	/**
	 * All that the application has printed so far.
	 */
	public String output() {
		return read(this.output);
	}

	@Override
	public void close() {
		this.process.destroyForcibly().onExit().join();
		this.output.toFile().delete();
	}

}
