package dev.gatehouse.accesslog;

import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

import static org.assertj.core.api.Assertions.assertThat;

class RedactionTests {

	private final Redaction redaction = new Redaction(List.of("Tax-ID"));

	@ParameterizedTest
	@ValueSource(strings = { "password=hush", "a=1&newPassword=hush", "p%61ssword=hush", "user%5Bpwd%5D=hush",
			"code=hush", "X-Amz-Signature=hush", "userPin=hush", "a[b][key]=hush", "taxId=hush",
			"password=hu%zzsh-hush", "next=%2Fcb%3Ftoken%3Dhush", "next=%252Fcb%253Ftoken%253Dhush",
			"filter=%7B%22secret%22+:%22hush%22%7D", "db=postgres://me:hush@host/db", "a=1;token=hush",
			"{\"password\":\"hush=\"}" })
	void credentialsInPairsAreHidden(String pairs) {
		assertThat(this.redaction.pairs(pairs)).doesNotContain("hush").contains(Redaction.HIDDEN);
	}

	@ParameterizedTest
	@ValueSource(strings = { "", "&&", "page=2&sort_key=name", "zipCode=0150", "author=ann&shipping=fast",
			"passenger=1", "next=https://a.example/b@c?d=1", "at=12:30", "token" })
	void otherPairsStayAsTheyAre(String pairs) {
		assertThat(this.redaction.pairs(pairs)).isEqualTo(pairs);
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|', textBlock = """
			https://me:hush@a.example/x      | https://[REDACTED]@a.example/x
			/cb#access_token=hush&state=1    | /cb#access_token=[REDACTED]&state=1
			/#/callback?code=hush            | /#/callback?code=[REDACTED]
			/cart;jsessionid=hush;v=1?page=1 | /cart;jsessionid=[REDACTED];v=1?page=1
			""")
	void credentialsInUrlsAreHidden(String url, String expected) {
		assertThat(this.redaction.url(url)).isEqualTo(expected);
	}

	@ParameterizedTest
	@ValueSource(strings = { "UTF-8", "UTF-16LE", "UTF-16" })
	void jsonCutAtAnyByteShowsNoCredential(String charset) {
		byte[] json = """
				{"a":[{"pass\\u0077ord":"hush"},{"token":{"b":["hush",7]}}],"c":"{\\"secret\\":\\"hush\\"}","d":1.50}"""
			.getBytes(Charset.forName(charset));
		for (int length = 1; length <= json.length; length++) {
			assertThat(JsonRedaction.redact(Arrays.copyOf(json, length), this.redaction)).doesNotContain("hu");
		}
		assertThat(JsonRedaction.redact(json, this.redaction)).isEqualTo("""
				{"a":[{"password":"[REDACTED]"},{"token":"[REDACTED]"}],"c":"[REDACTED]","d":1.50}""");
	}

	@Test
	void textCannotEndALineOrDriveATerminal() {
		assertThat(LogText.escape("Zoë\r\n\u001b[0m\u2028\u202e"))
			.isEqualTo("Zoë\\u000d\\u000a\\u001b[0m\\u2028\\u202e");
	}

}
