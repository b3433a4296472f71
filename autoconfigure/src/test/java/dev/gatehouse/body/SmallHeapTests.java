package dev.gatehouse.body;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;

import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

import dev.gatehouse.testing.Connection;
import dev.gatehouse.testing.ForkedApp;
import dev.gatehouse.testing.Server;
import dev.gatehouse.testing.TestApp;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * Bodies many times the size of the heap, in and out of one JVM of 128MB for each server.
 */
@ParameterizedClass
@EnumSource(Server.class)
class SmallHeapTests {

	private static final int MEGABYTE = 1 << 20;

	private static ForkedApp app;

	@Parameter
	Server server;

	@BeforeParameterizedClassInvocation
	static void fork(Server server) {
		app = TestApp.on(server).with(Echo.class, GigabyteDownload.class).yaml("""
				gatehouse.routes:
				  large: { paths: ["/large/**"], body.limit: 1GB }
				  downloads:
				    paths: ["/download/**"]
				    compression.level: 1
				    timeout.after: 10m
				    cache: { ttl: 1m, etag: true }
				""").fork("-Xmx128m");
	}

	@AfterParameterizedClassInvocation
	static void stop() {
		if (app != null) {
			app.close();
		}
	}

	@AfterEach
	void neverRanOutOfMemory() {
		assertThat(app.process().isAlive()).as(app::output).isTrue();
	}

	@Test
	void gigabytesPassOrAreRefused() {
		streamAGigabyte();
		sendFiftyBombs();
	}

	@Test
	void aGigabyteArrivesByteForByteThroughCompressionTheCacheAndADeadline() throws IOException {
		for (String path : List.of("/download/blocking", "/download/streaming")) {
			HttpURLConnection connection = (HttpURLConnection) app.uri(path).toURL().openConnection();
			connection.setRequestProperty("Accept-Encoding", "gzip");
			connection.setReadTimeout(120_000);
			assertThat(connection.getHeaderField("Content-Encoding")).isEqualTo("gzip");
			assertThat(connection.getHeaderField("Cache-Status")).matches("gatehouse; fwd=miss; detail=(size|stream)");
			try (InputStream in = new GZIPInputStream(connection.getInputStream(), GigabyteDownload.BLOCK)) {
				GigabyteDownload.assertIsTheDownload(in);
			}
		}
	}

	private void streamAGigabyte() {
		try (Connection connection = app.post("/large/count")
			.header("Content-Type", "application/octet-stream")
			.header("Content-Length", Integer.toString(1024 * MEGABYTE))
			.open()) {
			byte[] megabyte = new byte[MEGABYTE];
			for (int i = 0; i < 1024; i++) {
				connection.write(megabyte);
			}
			assertThat(connection.read().body()).isEqualTo(Integer.toString(1024 * MEGABYTE));
		}
	}

	private void sendFiftyBombs() {
		byte[] request = app.post("/bytes")
			.header("Content-Encoding", "gzip")
			.chunked("image/png", bomb(), 65_536)
			.bytes();
		// Each stops within its first kilobytes, so that all fifty are in flight at once.
		int pause = 300;
		List<Connection> connections = Stream.generate(() -> app.connect().write(Arrays.copyOf(request, pause)))
			.limit(50)
			.toList();
		for (Connection connection : connections) {
			assertThat(app.post("/json").json("{\"name\":\"Ann\"}").send().status()).isEqualTo(200);
			connection.write(Arrays.copyOfRange(request, pause, request.length));
		}
		for (Connection connection : connections) {
			try (connection) {
				connection.read().assertProblem(413, "BODY_TOO_LARGE");
			}
		}
	}

	/**
	 * A gigabyte of zeros as 64 gzip members, which saves compressing it all.
	 */
	private static byte[] bomb() {
		byte[] member = Compressed.with("gzip", new byte[16 * MEGABYTE]);
		ByteArrayOutputStream bomb = new ByteArrayOutputStream();
		for (int i = 0; i < 64; i++) {
			bomb.writeBytes(member);
		}
		return bomb.toByteArray();
	}

}
