package dev.gatehouse.upload;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;

import org.springframework.util.Assert;

import dev.gatehouse.ProblemException;

/**
 * Any bytes after a first boundary are either parts or a refusal, and no part holds a
 * boundary.
 */
public final class MultipartFuzzer {

	private static final String START = "--b\r\nContent-Disposition: form-data; ";

	private MultipartFuzzer() {
	}

	public static void fuzzerTestOneInput(byte[] data) throws IOException {
		byte[] body = (START + new String(data, StandardCharsets.ISO_8859_1) + "\r\n\r\n\r\n--b--")
			.getBytes(StandardCharsets.ISO_8859_1);
		try {
			MultipartReader reader = new MultipartReader(new ByteArrayInputStream(body), "b");
			reader.begin();
			for (byte[] headers = reader.nextHeaders(); headers != null; headers = reader.nextHeaders()) {
				PartHeaders.parse(headers, StandardCharsets.UTF_8);
				ByteArrayOutputStream content = new ByteArrayOutputStream();
				reader.transferContent(content);
				Assert.state(!content.toString(StandardCharsets.ISO_8859_1).contains("\r\n--b"),
						"A boundary was missed");
			}
		}
		catch (ProblemException refusal) {
			Assert.state(refusal.getStatusCode().value() == 400, "The refusal is not a 400");
		}
	}

}
