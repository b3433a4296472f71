package dev.gatehouse.responses;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.zip.GZIPInputStream;

import jakarta.servlet.http.HttpServletResponse;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.servlet.mvc.method.annotation.StreamingResponseBody;

import dev.gatehouse.testing.ForkedApp;
import dev.gatehouse.testing.Server;
import dev.gatehouse.testing.TestApp;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * Compression, the cache and a deadline together hold no more than a fraction of a body.
 */
class LargeDownloadTests {

	private static final long GIGABYTE = 1L << 30;

	private static final int BLOCK = 64 * 1024;

	@ParameterizedTest
	@EnumSource
	void aGigabyteArrivesByteForByteThroughA128MegabyteHeap(Server server) throws IOException {
		try (ForkedApp app = TestApp.on(server).with(Downloads.class).yaml("""
				gatehouse:
				  compression.level: 1
				  timeout.after: 10m
				  routes.downloads: { paths: ["/**"], cache: { ttl: 1m, etag: true } }
				""").fork("-Xmx128m")) {
			for (String path : List.of("/blocking", "/streaming")) {
				HttpURLConnection connection = (HttpURLConnection) app.uri(path).toURL().openConnection();
				connection.setRequestProperty("Accept-Encoding", "gzip");
				connection.setReadTimeout(120_000);
				assertThat(connection.getHeaderField("Content-Encoding")).isEqualTo("gzip");
				assertThat(connection.getHeaderField("Cache-Status"))
					.matches("gatehouse; fwd=miss; detail=(size|stream)");
				try (InputStream in = new GZIPInputStream(connection.getInputStream(), BLOCK)) {
					assertIsTheDownload(in);
				}
			}
			assertThat(app.process().isAlive()).as(app::output).isTrue();
		}
	}

	private static void assertIsTheDownload(InputStream in) throws IOException {
		byte[] expected = new byte[BLOCK];
		byte[] actual = new byte[BLOCK];
		for (int index = 0; index < GIGABYTE / BLOCK; index++) {
			assertThat(in.readNBytes(actual, 0, BLOCK)).isEqualTo(BLOCK);
			assertThat(Arrays.mismatch(actual, fill(expected, index))).as("block %d", index).isEqualTo(-1);
		}
		assertThat(in.read()).isEqualTo(-1);
	}

	/**
	 * Each block differs from all others, and is quick to compress.
	 */
	private static byte[] fill(byte[] block, int index) {
		Arrays.fill(block, (byte) index);
		byte[] noise = new byte[64];
		new Random(index).nextBytes(noise);
		System.arraycopy(noise, 0, block, index % (BLOCK - noise.length), noise.length);
		return block;
	}

	@RestController
	static class Downloads {

		@GetMapping("/blocking")
		void blocking(HttpServletResponse response) throws IOException {
			response.setContentType("text/csv");
			pour(response.getOutputStream());
		}

		@GetMapping("/streaming")
		ResponseEntity<StreamingResponseBody> streaming() {
			return ResponseEntity.ok().contentType(MediaType.TEXT_PLAIN).body(Downloads::pour);
		}

		private static void pour(OutputStream out) throws IOException {
			byte[] block = new byte[BLOCK];
			for (int index = 0; index < GIGABYTE / BLOCK; index++) {
				out.write(fill(block, index));
			}
		}

	}

}
