package dev.gatehouse.testing;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.condition.OS;
import redis.clients.jedis.Jedis;
import redis.embedded.core.ExecutableProvider;

import org.springframework.util.FileSystemUtils;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * One real Redis process on a free loopback port. Its port survives a restart; its data
 * does not.
 */
public final class RedisNode implements TestRedis {

	private static final String HOST = "127.0.0.1";

	/** A Cluster node also listens this far above its port. */
	private static final int BUS_OFFSET = 10_000;

	private static File executable;

	private final Path directory;

	private final int port;

	private final boolean sentinel;

	private final Thread reaper = new Thread(this::remove);

	private volatile Process process;

	private volatile boolean frozen;

	private RedisNode(boolean sentinel, String... settings) throws IOException {
		this.directory = Files.createTempDirectory("gatehouse-redis");
		this.port = freePort();
		this.sentinel = sentinel;
		List<String> lines = new ArrayList<>(List.of("bind " + HOST, "port " + this.port));
		lines.addAll(sentinel ? List.of() : List.of("save \"\""));
		lines.addAll(List.of(settings));
		Files.write(this.directory.resolve("redis.conf"), lines);
		Runtime.getRuntime().addShutdownHook(this.reaper);
	}

	/**
	 * Start a server, with further lines of {@code redis.conf}.
	 */
	public static RedisNode start(String... settings) {
		return start(false, settings);
	}

	static RedisNode start(boolean sentinel, String... settings) {
		try {
			RedisNode node = new RedisNode(sentinel, settings);
			node.restart();
			return node;
		}
		catch (IOException ex) {
			throw new UncheckedIOException(ex);
		}
	}

	/**
	 * Stays below the ephemeral range, so that nothing takes the port of a killed node.
	 */
	private static int freePort() throws IOException {
		InetAddress host = InetAddress.getByName(HOST);
		for (int attempt = 0;; attempt++) {
			int port = ThreadLocalRandom.current().nextInt(12_000, 22_000);
			try (ServerSocket socket = new ServerSocket(port, 1, host)) {
				new ServerSocket(port + BUS_OFFSET, 1, host).close();
				return socket.getLocalPort();
			}
			catch (BindException ex) {
				if (attempt == 100) {
					throw ex;
				}
			}
		}
	}

	private static synchronized File executable() throws IOException {
		if (executable == null) {
			executable = ExecutableProvider.newJarResourceProvider().get();
		}
		return executable;
	}

	public int port() {
		return this.port;
	}

	public String address() {
		return HOST + ":" + this.port;
	}

	@Override
	public String[] properties() {
		return new String[] { "spring.data.redis.host=" + HOST, "spring.data.redis.port=" + this.port };
	}

	@Override
	public List<RedisNode> nodes() {
		return List.of(this);
	}

	/**
	 * Run commands on a connection of the test's own.
	 */
	public <T> T call(Function<Jedis, T> commands) {
		try (Jedis jedis = new Jedis(HOST, this.port, 30_000)) {
			return commands.apply(jedis);
		}
	}

	/**
	 * How often a command has run since the start, scripts' calls included.
	 */
	public long calls(String command) {
		Matcher calls = Pattern.compile("cmdstat_" + command + ":calls=(\\d+)")
			.matcher(call((jedis) -> jedis.info("commandstats")));
		return calls.find() ? Long.parseLong(calls.group(1)) : 0;
	}

	/**
	 * End the process without warning.
	 */
	public void kill() {
		if (this.process != null) {
			this.process.destroyForcibly().onExit().join();
		}
	}

	/**
	 * Start an empty server on the same port, killing the old one if it runs.
	 */
	public void restart() {
		kill();
		this.frozen = false;
		try {
			List<String> command = new ArrayList<>(List.of(executable().getPath(), "redis.conf"));
			command.addAll(this.sentinel ? List.of("--sentinel") : List.of());
			Path log = this.directory.resolve("redis.log");
			this.process = new ProcessBuilder(command).directory(this.directory.toFile())
				.redirectErrorStream(true)
				.redirectOutput(log.toFile())
				.start();
			// Its own log shows that the server on this port is the one just started.
			Pattern ready = Pattern.compile("Ready to accept connections|Sentinel ID is");
			TestRedis.until(() -> !this.process.isAlive() || ready.matcher(Files.readString(log)).find());
			assertThat(this.process.isAlive()).as(Files.readString(log)).isTrue();
		}
		catch (IOException ex) {
			throw new UncheckedIOException(ex);
		}
	}

	/**
	 * Suspend the process: connections stay open, and new ones are accepted, but nothing
	 * is answered. Aborts the test on Windows.
	 */
	public void freeze() {
		signal("STOP");
		this.frozen = true;
	}

	public void thaw() {
		signal("CONT");
		this.frozen = false;
	}

	boolean isRunning() {
		return this.process.isAlive() && !this.frozen;
	}

	private void signal(String name) {
		Assumptions.assumeFalse(OS.WINDOWS.isCurrentOs(), "Windows cannot suspend a process");
		try {
			Process kill = new ProcessBuilder("sh", "-c", "kill -" + name + " " + this.process.pid()).start();
			assertThat(kill.onExit().join().exitValue()).isZero();
		}
		catch (IOException ex) {
			throw new UncheckedIOException(ex);
		}
	}

	@Override
	public void close() {
		remove();
		Runtime.getRuntime().removeShutdownHook(this.reaper);
	}

	private void remove() {
		kill();
		FileSystemUtils.deleteRecursively(this.directory.toFile());
	}

}
