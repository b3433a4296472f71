package dev.gatehouse.body;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.Random;

import jakarta.servlet.http.HttpServletResponse;

import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.servlet.mvc.method.annotation.StreamingResponseBody;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * Serves a gigabyte, and checks one, without holding it.
 */
@RestController
class GigabyteDownload {

	private static final long GIGABYTE = 1L << 30;

	static final int BLOCK = 64 * 1024;

	@GetMapping("/download/blocking")
	void blocking(HttpServletResponse response) throws IOException {
		response.setContentType("text/csv");
		pour(response.getOutputStream());
	}

	@GetMapping("/download/streaming")
	ResponseEntity<StreamingResponseBody> streaming() {
		return ResponseEntity.ok().contentType(MediaType.TEXT_PLAIN).body(GigabyteDownload::pour);
	}

	private static void pour(OutputStream out) throws IOException {
		byte[] block = new byte[BLOCK];
		for (int index = 0; index < GIGABYTE / BLOCK; index++) {
			out.write(fill(block, index));
		}
	}

	static void assertIsTheDownload(InputStream in) throws IOException {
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
		// Without the optimizing compiler, Arrays.fill takes a byte at a time.
		block[0] = (byte) index;
		for (int filled = 1; filled < BLOCK; filled *= 2) {
			System.arraycopy(block, 0, block, filled, filled);
		}
		byte[] noise = new byte[64];
		new Random(index).nextBytes(noise);
		System.arraycopy(noise, 0, block, index % (BLOCK - noise.length), noise.length);
		return block;
	}

}
