package dev.gatehouse.body;

import java.net.URLEncoder;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;

import org.springframework.http.HttpStatus;
import org.springframework.util.StringUtils;

import dev.gatehouse.Stage;
import dev.gatehouse.internal.body.Charsets;
import dev.gatehouse.internal.body.InputLimit;
import dev.gatehouse.internal.problem.StageRefusal;

/**
 * Parses {@code application/x-www-form-urlencoded}, refusing what a lenient parser would
 * pass on as other text than was sent.
 */
record FormParser(InputLimit maxParameters, InputLimit maxDepth, Charset charset) {

	/**
	 * Parse a form.
	 * @param counted the number of parameters that the request has elsewhere
	 */
	Map<String, List<String>> parse(byte[] form, int counted) {
		Map<String, List<String>> fields = new LinkedHashMap<>();
		int count = counted;
		for (int start = 0; start < form.length;) {
			int end = indexOf('&', form, start, form.length);
			int equals = indexOf('=', form, start, end);
			if (end > start) {
				this.maxParameters.check(++count);
				String name = decode(form, start, equals);
				this.maxDepth.check(StringUtils.countOccurrencesOf(name, "["));
				fields.computeIfAbsent(name, (key) -> new ArrayList<>(1))
					.add(decode(form, Math.min(equals + 1, end), end));
			}
			start = end + 1;
		}
		return fields;
	}

	private static int indexOf(char wanted, byte[] form, int start, int end) {
		int index = start;
		while (index < end && form[index] != wanted) {
			index++;
		}
		return index;
	}

	private String decode(byte[] form, int start, int end) {
		byte[] bytes = new byte[end - start];
		int length = 0;
		for (int i = start; i < end; i++) {
			if (form[i] != '%') {
				bytes[length++] = (form[i] == '+') ? (byte) ' ' : form[i];
			}
			else if (i + 2 < end && HexFormat.isHexDigit(form[i + 1]) && HexFormat.isHexDigit(form[i + 2])) {
				bytes[length++] = (byte) (HexFormat.fromHexDigit(form[++i]) * 16 + HexFormat.fromHexDigit(form[++i]));
			}
			else {
				throw new StageRefusal(Stage.BODY, HttpStatus.BAD_REQUEST, "INVALID_PERCENT_ESCAPE",
						"The form has a % without two hexadecimal digits at byte " + i + ". Send a % itself as %25.");
			}
		}
		String text = Charsets.decode(bytes, length, this.charset);
		if (text == null) {
			throw Charsets.invalid(this.charset, "in the field at byte " + start, Stage.BODY);
		}
		return text;
	}

	static byte[] write(Map<String, List<String>> fields) {
		StringJoiner form = new StringJoiner("&");
		fields.forEach(
				(name, values) -> values.forEach((value) -> form.add(URLEncoder.encode(name, StandardCharsets.UTF_8)
						+ "=" + URLEncoder.encode(value, StandardCharsets.UTF_8))));
		return form.toString().getBytes(StandardCharsets.US_ASCII);
	}

}
