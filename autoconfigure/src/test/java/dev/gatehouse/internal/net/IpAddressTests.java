package dev.gatehouse.internal.net;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Random;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

import static org.assertj.core.api.Assertions.assertThat;

class IpAddressTests {

	@Test
	void agreesWithTheJdkOnAnyAddress() throws UnknownHostException {
		Random random = new Random(1);
		for (int i = 0; i < 5000; i++) {
			byte[] bytes = new byte[random.nextBoolean() ? 4 : 16];
			for (int j = 0; j < bytes.length; j += 2) {
				int group = random.nextBoolean() ? 0 : random.nextInt();
				bytes[j] = (byte) group;
				bytes[j + 1] = (byte) (group >> 8);
			}
			String full = InetAddress.getByAddress(bytes).getHostAddress();
			assertThat(IpAddress.parse(full)).hasToString(full);
			assertThat(IpAddress.parse(full.replaceFirst("(^|:)0(:0)*(:|$)", "::"))).hasToString(full);
		}
	}

	@ParameterizedTest
	@ValueSource(strings = { "", "1.2.3", "1.2.3.4.5", "1.2.3.256", "01.2.3.4", "1.2.3.4 ", "١.2.3.4", "host", ":",
			":::", "1::2::3", "1:2:3:4:5:6:7", "1:2:3:4:5:6:7:8:9", "1:2:3:4::5:6:7:8", "12345::", "::1.2.3", "1:",
			"[::1", "[1.2.3.4]" })
	void anythingElseIsNoAddress(String text) {
		assertThat(IpAddress.parse(text)).isNull();
	}

	@ParameterizedTest
	@CsvSource({ "::ffff:1.2.3.4, 1.2.3.4", "[::FFFF:102:304], 1.2.3.4", "fe80::1%eth0, fe80::1" })
	void spellingsOfOneAddressAreEqual(String one, String other) {
		assertThat(IpAddress.parse(one)).isNotNull().isEqualTo(IpAddress.parse(other));
	}

}
