package dev.gatehouse.bench;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiFunction;

import org.springframework.util.Assert;
import org.springframework.util.StringUtils;

/**
 * A server in a process of its own, on a free loopback port.
 *
 * @param process the process
 * @param port its port
 * @param log the file that it logs to
 */
public record ServerProcess(Process process, int port, Path log) implements AutoCloseable {

	static final Path TARGET = Path.of("src/bench/target");

	/**
	 * Start a Spring Boot application that logs JSON to a file.
	 */
	public static ServerProcess spring(String name, Class<?> main, Set<Library> libraries, List<String> jvmOptions,
			List<String> properties) {
		return start(name, (port, log) -> {
			List<String> command = new ArrayList<>();
			command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
			command.addAll(jvmOptions);
			command.addAll(List.of(StringUtils.tokenizeToStringArray(System.getProperty("jvm", ""), " ")));
			command.addAll(List.of("-cp", Library.classPath(libraries), main.getName(), "--server.port=" + port,
					"--server.address=127.0.0.1", "--logging.console.enabled=false", "--logging.file.name=" + log,
					"--logging.structured.format.file=" + System.getProperty("log-format", "logstash"),
					"--logging.logback.rollingpolicy.max-file-size=100GB"));
			properties.forEach((property) -> command.add("--" + property));
			return command;
		});
	}

	static ServerProcess start(String name, BiFunction<Integer, Path, List<String>> command) {
		try {
			int port = freePort();
			Path log = TARGET.resolve(name + ".log");
			Files.deleteIfExists(log);
			ProcessBuilder builder = new ProcessBuilder(command.apply(port, log)).redirectErrorStream(true)
				.redirectOutput(TARGET.resolve(name + ".out").toFile());
			builder.environment().put("NODE_ENV", "production");
			Process process = builder.start();
			Runtime.getRuntime().addShutdownHook(new Thread(process::destroyForcibly));
			long deadline = System.nanoTime() + Duration.ofMinutes(2).toNanos();
			while (!isListening(port)) {
				Assert.state(process.isAlive() && System.nanoTime() < deadline,
						() -> name + " did not start: see " + log);
				LockSupport.parkNanos(10_000_000);
			}
			return new ServerProcess(process, port, log);
		}
		catch (IOException ex) {
			throw new UncheckedIOException(ex);
		}
	}

	public static int freePort() throws IOException {
		try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
			return socket.getLocalPort();
		}
	}

	private static boolean isListening(int port) {
		try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
			return socket.isConnected();
		}
		catch (IOException ex) {
			return false;
		}
	}

	Duration cpuTime() {
		return this.process.info().totalCpuDuration().orElseThrow();
	}

	public URI uri(String path) {
		return URI.create("http://127.0.0.1:" + this.port + path);
	}

	@Override
	public void close() {
		this.process.destroyForcibly().onExit().join();
	}

}
