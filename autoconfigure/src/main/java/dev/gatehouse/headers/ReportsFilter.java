package dev.gatehouse.headers;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;

import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;

import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;

import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.exchange.RequestTarget;

/**
 * Receives browsers' reports. It answers ahead of authentication and of every limit, so
 * it has limits of its own.
 */
final class ReportsFilter implements Filter {

	static final String PATH = "/.gatehouse/reports";

	/** The endpoint's name in {@code Reporting-Endpoints}. */
	static final String GROUP = "gatehouse";

	static final int MAX_BYTES = 64 * 1024;

	static final int MAX_PER_MINUTE = 1200;

	private static final int MAX_AT_ONCE = 16;

	private static final Pattern PLAIN_PATH = Pattern.compile("(/[\\w.~%-]+)*+");

	private final Semaphore readers = new Semaphore(MAX_AT_ONCE);

	private final BrowserFindings violations;

	private long windowStart = System.nanoTime();

	private int inWindow;

	ReportsFilter(BrowserFindings violations) {
		this.violations = violations;
	}

	static String uriFor(HttpServletRequest request) {
		// The request's context path is spelt as the client, or a proxy, sent it.
		String sent = request.getContextPath();
		return (PLAIN_PATH.matcher(sent).matches() ? sent : request.getServletContext().getContextPath()) + PATH;
	}

	@Override
	public void doFilter(ServletRequest request, ServletResponse response, FilterChain chain)
			throws IOException, ServletException {
		RequestTarget target = Exchange.of(request).getTarget();
		if (target.getUri().endsWith(PATH) && target.getPath().value().equals(PATH)) {
			receive((HttpServletRequest) request, (HttpServletResponse) response);
		}
		else {
			chain.doFilter(request, response);
		}
	}

	private void receive(HttpServletRequest request, HttpServletResponse response) {
		if (!request.getMethod().equals("POST")) {
			response.setHeader(HttpHeaders.ALLOW, "POST");
			response.setStatus(HttpStatus.METHOD_NOT_ALLOWED.value());
		}
		else if (!admit() || !this.readers.tryAcquire()) {
			response.setStatus(HttpStatus.TOO_MANY_REQUESTS.value());
		}
		else {
			try {
				response.setStatus(read(request).value());
			}
			finally {
				this.readers.release();
			}
		}
	}

	private synchronized boolean admit() {
		long now = System.nanoTime();
		if (now - this.windowStart > TimeUnit.MINUTES.toNanos(1)) {
			this.windowStart = now;
			this.inWindow = 0;
		}
		return ++this.inWindow <= MAX_PER_MINUTE;
	}

	private HttpStatus read(HttpServletRequest request) {
		try {
			byte[] bytes = request.getInputStream().readNBytes(MAX_BYTES + 1);
			if (bytes.length > MAX_BYTES) {
				return HttpStatus.CONTENT_TOO_LARGE;
			}
			List<BrowserReport> reports = BrowserReport.readAll(new String(bytes, StandardCharsets.UTF_8));
			reports.forEach((report) -> this.violations.reported(report, request.getContextPath()));
			return reports.isEmpty() ? HttpStatus.BAD_REQUEST : HttpStatus.NO_CONTENT;
		}
		catch (IOException ex) {
			return HttpStatus.BAD_REQUEST;
		}
	}

}
