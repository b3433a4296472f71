package dev.gatehouse.body;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

import dev.gatehouse.testing.Connection;
import dev.gatehouse.testing.ForkedApp;
import dev.gatehouse.testing.Server;
import dev.gatehouse.testing.TestApp;

import static org.assertj.core.api.Assertions.assertThat;

class SmallHeapTests {

	private static final int MEGABYTE = 1 << 20;

	@ParameterizedTest
	@EnumSource(Server.class)
	void gigabytesPassOrAreRefusedWithin128Megabytes(Server server) throws Exception {
		try (ForkedApp app = TestApp.on(server)
			.with(Echo.class)
			.yaml("gatehouse.routes.large: { paths: ['/large/**'], body.limit: 1GB }")
			.fork("-Xmx128m", "-XX:+ExitOnOutOfMemoryError")) {
			streamAGigabyte(app);
			sendFiftyBombs(app);
			assertThat(app.process().isAlive()).isTrue();
		}
	}

	private void streamAGigabyte(ForkedApp app) {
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

	private void sendFiftyBombs(ForkedApp app) throws IOException {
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
