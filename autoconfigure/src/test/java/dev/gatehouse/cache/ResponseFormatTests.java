package dev.gatehouse.cache;

import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;

import org.junit.jupiter.api.Test;

import dev.gatehouse.cache.StoredResponse.HeaderChange;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;

class ResponseFormatTests {

	private static final StoredResponse RESPONSE = new StoredResponse(258, List.of("a", "b"), null,
			List.of(new HeaderChange("X", null, true), new HeaderChange("X", "\u00e9", false)), new byte[] { 7 });

	private static final byte[] VERSION_1 = HexFormat.of()
		.parseHex("0000000000000102" + "00000003612c62" + "ffffffff" + "00000002" + "01" + "0000000158" + "ffffffff"
				+ "00" + "0000000158" + "00000002c3a9" + "0000000107");

	@Test
	void writesAndReadsTheDocumentedBytes() {
		assertThat(ResponseFormat.write(RESPONSE)).isEqualTo(VERSION_1);
		assertThat(ResponseFormat.read(VERSION_1)).usingRecursiveComparison().isEqualTo(RESPONSE);
	}

	@Test
	void damageNeverThrowsAndTruncationIsNoticed() {
		Random random = new Random(7);
		for (int i = 0; i < 5000; i++) {
			byte[] damaged = VERSION_1.clone();
			damaged[random.nextInt(damaged.length)] = (byte) random.nextInt();
			assertThatNoException().isThrownBy(() -> ResponseFormat.read(damaged));
			assertThat(ResponseFormat.read(Arrays.copyOf(VERSION_1, i % VERSION_1.length))).isNull();
		}
	}

}
