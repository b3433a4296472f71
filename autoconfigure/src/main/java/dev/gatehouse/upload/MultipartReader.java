package dev.gatehouse.upload;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpStatus;

import dev.gatehouse.ProblemException;
import dev.gatehouse.Stage;
import dev.gatehouse.internal.problem.Problems;

/**
 * Splits a multipart body (RFC 2046) into headers and content, through a buffer of fixed
 * size.
 */
final class MultipartReader {

	private static final int MAX_BOUNDARY = 256;

	private static final int MAX_HEADERS = 8192;

	private final InputStream in;

	private final byte[] delimiter;

	private final byte[] buffer = new byte[16 * 1024];

	private int position;

	private int end;

	MultipartReader(InputStream in, @Nullable String boundary) {
		if (boundary == null || boundary.length() > MAX_BOUNDARY) {
			throw malformed("Its Content-Type needs a boundary of at most " + MAX_BOUNDARY + " characters.");
		}
		this.in = in;
		this.delimiter = ("\r\n--" + boundary).getBytes(StandardCharsets.ISO_8859_1);
		// The first delimiter needs no line before it.
		this.buffer[this.end++] = '\r';
		this.buffer[this.end++] = '\n';
	}

	static ProblemException malformed(String reason) {
		return Problems.refusal(Stage.UPLOAD, HttpStatus.BAD_REQUEST, "MALFORMED_MULTIPART",
				"The multipart body is malformed. " + reason);
	}

	/**
	 * Move to the first part.
	 * @return false if the body is empty
	 */
	boolean begin() throws IOException {
		if (!fill()) {
			return false;
		}
		transferContent(OutputStream.nullOutputStream());
		return true;
	}

	/**
	 * Read the next part's header lines.
	 * @return the lines, or {@code null} if the last part has been read
	 */
	byte @Nullable [] nextHeaders() throws IOException {
		int c = next();
		if (c == '-' && next() == '-') {
			// Reading to the end lets the limit and a compressed body's checksum speak.
			this.in.transferTo(OutputStream.nullOutputStream());
			return null;
		}
		while (c == ' ' || c == '\t') {
			c = next();
		}
		if (c != '\r' || next() != '\n') {
			throw malformed("A boundary must be followed by CR LF.");
		}
		ByteArrayOutputStream headers = new ByteArrayOutputStream(128);
		for (int lastFour = 0x0d0a; lastFour != 0x0d0a0d0a; lastFour = lastFour << 8 | c) {
			if (headers.size() == MAX_HEADERS) {
				throw malformed("A part's headers are larger than the limit of " + MAX_HEADERS + " bytes.");
			}
			c = next();
			headers.write(c);
		}
		return headers.toByteArray();
	}

	/**
	 * Copy the content up to the next delimiter, and pass that.
	 */
	void transferContent(OutputStream out) throws IOException {
		int length = this.delimiter.length;
		while (true) {
			int index = this.position;
			while (index + length <= this.end && (this.buffer[index] != '\r'
					|| !Arrays.equals(this.buffer, index, index + length, this.delimiter, 0, length))) {
				index++;
			}
			out.write(this.buffer, this.position, index - this.position);
			this.position = index;
			if (index + length <= this.end) {
				this.position += length;
				return;
			}
			demand();
		}
	}

	private int next() throws IOException {
		if (this.position == this.end) {
			demand();
		}
		return this.buffer[this.position++] & 0xff;
	}

	private void demand() throws IOException {
		if (!fill()) {
			throw malformed("It ends before its closing boundary.");
		}
	}

	private boolean fill() throws IOException {
		System.arraycopy(this.buffer, this.position, this.buffer, 0, this.end - this.position);
		this.end -= this.position;
		this.position = 0;
		int count = this.in.read(this.buffer, this.end, this.buffer.length - this.end);
		this.end += Math.max(count, 0);
		return count >= 0;
	}

}
