package dev.gatehouse.upload;

import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Objects;

import org.jspecify.annotations.Nullable;

import org.springframework.http.ContentDisposition;
import org.springframework.http.HttpHeaders;
import org.springframework.util.Assert;

import dev.gatehouse.internal.body.Charsets;

/**
 * The headers of a part. Its names are read as Spring reads them, so that both agree on
 * what is a file.
 */
record PartHeaders(HttpHeaders all, @Nullable String name, @Nullable String fileName) {

	private static final int MAX_LINES = 32;

	static PartHeaders parse(byte[] bytes, Charset charset) {
		// Older clients write file names in HTTP's traditional charset, and do not say
		// so.
		String text = Objects.requireNonNullElseGet(Charsets.decode(bytes, bytes.length, charset),
				() -> new String(bytes, StandardCharsets.ISO_8859_1));
		String[] lines = text.replace("\r\n ", " ").replace("\r\n\t", " ").split("\r\n");
		if (lines.length > MAX_LINES) {
			throw MultipartReader.malformed("A part has more headers than the limit of " + MAX_LINES + ".");
		}
		HttpHeaders headers = new HttpHeaders();
		for (String line : lines) {
			int colon = line.indexOf(':');
			if (colon < 1) {
				throw MultipartReader.malformed("A line among a part's headers is not a header.");
			}
			headers.add(line.substring(0, colon).strip(), line.substring(colon + 1).strip());
		}
		String header = headers.getFirst(HttpHeaders.CONTENT_DISPOSITION);
		if (header == null) {
			return new PartHeaders(headers, null, null);
		}
		try {
			ContentDisposition disposition = ContentDisposition.parse(header);
			String fileName = disposition.getFilename();
			Assert.isTrue(fileName == null || fileName.indexOf(0) < 0, "No file system allows this name");
			return new PartHeaders(headers, disposition.getName(), fileName);
		}
		catch (IllegalArgumentException | IndexOutOfBoundsException ex) {
			throw MultipartReader.malformed("A part's Content-Disposition is not valid.");
		}
	}

}
