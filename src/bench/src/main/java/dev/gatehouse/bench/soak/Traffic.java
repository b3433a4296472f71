package dev.gatehouse.bench.soak;

import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/**
 * The kinds of request, each with its share of the mix and the statuses that it may get.
 */
enum Traffic {

	PAGE(30, "GET /page", "", 200), JSON(20, "POST /notes", "{\"text\":\"hello\"}", 200),
	ASYNC(10, "GET /async", "", 200), CACHED(10, "GET /cached/", "", 200),
	UPLOAD(2, "POST /upload",
			"--b\r\nContent-Disposition: form-data; name=file; filename=a\r\n\r\n" + "x".repeat(20_000)
					+ "\r\n--b--\r\n",
			200),
	INVALID(5, "POST /notes", "{\"text\":\"\"}", 400), TOO_LARGE(2, "POST /notes", " ".repeat(110_000), 413),
	LIMITED(8, "GET /scarce", "", 200, 429), MISSING(4, "GET /missing", "", 404), BAD_URI(2, "GET /%zz", "", 400),

	/** Runs into its deadline. */
	SLOW_HANDLER(1, "GET /slow", "", 503),

	/** Pauses half way through its body. */
	SLOW_CLIENT(1, "POST /notes", "{\"text\":\"hello\"}", 200),

	/** Leaves during the response. */
	ABORTED_DOWNLOAD(2, "GET /endless", "", 200),

	/** Leaves when asked for its body. */
	ABORTED_UPLOAD(3, "POST /notes", "{\"text\":\"hello\"}", 100);

	private static final List<Traffic> MIX = Stream.of(values())
		.flatMap((kind) -> Collections.nCopies(kind.share, kind).stream())
		.toList();

	private final int share;

	private final String start;

	private final byte[] body;

	private final List<Integer> expected;

	Traffic(int share, String start, String body, Integer... expected) {
		this.share = share;
		this.start = start;
		this.body = body.getBytes(StandardCharsets.UTF_8);
		this.expected = List.of(expected);
	}

	static Traffic pick(Random random) {
		return MIX.get(random.nextInt(MIX.size()));
	}

	boolean expects(int status) {
		return this.expected.contains(status);
	}

	/**
	 * Send one request on a connection of its own.
	 * @return the status
	 */
	int send(int port, Random random) throws IOException {
		try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
			socket.setSoTimeout(30_000);
			socket.setTcpNoDelay(true);
			// Closing with a reset is how a client aborts, and leaves no port waiting.
			socket.setSoLinger(true, 0);
			OutputStream out = socket.getOutputStream();
			out.write(head(random).getBytes(StandardCharsets.US_ASCII));
			if (this != ABORTED_UPLOAD) {
				out.write(this.body, 0, this.body.length / 2);
				LockSupport.parkNanos((this == SLOW_CLIENT) ? 200_000_000 : 0);
				out.write(this.body, this.body.length / 2, this.body.length - this.body.length / 2);
			}
			String statusLine = new String(socket.getInputStream().readNBytes(12), StandardCharsets.US_ASCII);
			if (!statusLine.matches("HTTP/1.1 \\d{3}")) {
				throw new IOException("No status line");
			}
			if (this != ABORTED_UPLOAD && this != ABORTED_DOWNLOAD) {
				socket.getInputStream().transferTo(OutputStream.nullOutputStream());
			}
			return Integer.parseInt(statusLine.substring(9));
		}
	}

	private String head(Random random) {
		// Every request is a new client to the limiter; the address is only ever text.
		String client = "2001:db8:" + Integer.toHexString(random.nextInt(65536)) + ":"
				+ Integer.toHexString(random.nextInt(65536)) + "::1";
		return this.start + ((this == CACHED) ? random.nextInt(5000) : "") + " HTTP/1.1\r\nHost: localhost\r\n"
				+ "Connection: close\r\nAccept-Encoding: gzip\r\nX-Forwarded-For: " + client + "\r\n"
				+ ((this == ABORTED_UPLOAD) ? "Expect: 100-continue\r\n" : "")
				+ ((this.body.length == 0) ? ""
						: "Content-Length: " + this.body.length + "\r\nContent-Type: "
								+ ((this == UPLOAD) ? "multipart/form-data; boundary=b" : "application/json") + "\r\n")
				+ "\r\n";
	}

}
