package dev.gatehouse.testing;

import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;

/**
 * A multipart form being put together.
 */
public final class Multipart {

	public static final String TYPE = "multipart/form-data; boundary=edge";

	private final ByteArrayOutputStream parts = new ByteArrayOutputStream();

	public Multipart field(String name, String value) {
		return part("Content-Disposition: form-data; name=\"" + name + "\"", value.getBytes(StandardCharsets.UTF_8));
	}

	public Multipart file(String name, String fileName, String type, byte[] content) {
		return part("Content-Disposition: form-data; name=\"" + name + "\"; filename=\"" + fileName
				+ "\"\r\nContent-Type: " + type, content);
	}

	public Multipart part(String headers, byte[] content) {
		this.parts.writeBytes(("--edge\r\n" + headers + "\r\n\r\n").getBytes(StandardCharsets.UTF_8));
		this.parts.writeBytes(content);
		this.parts.writeBytes("\r\n".getBytes(StandardCharsets.UTF_8));
		return this;
	}

	public byte[] bytes() {
		ByteArrayOutputStream body = new ByteArrayOutputStream();
		body.writeBytes(this.parts.toByteArray());
		body.writeBytes("--edge--\r\n".getBytes(StandardCharsets.UTF_8));
		return body.toByteArray();
	}

	public Reply send(Call call) {
		return call.body(TYPE, bytes()).send();
	}

	public Reply sendChunked(Call call) {
		return call.chunked(TYPE, bytes(), 10_000).send();
	}

}
