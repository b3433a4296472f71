package dev.gatehouse.internal.problem;

import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;

import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpStatusCode;
import org.springframework.http.ProblemDetail;

import dev.gatehouse.ProblemCustomizer;
import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.exchange.RequestTarget;

/**
 * Completes a problem with what is known of the request, and shows it to the customizers.
 */
final class ProblemDescriber {

	private static final URI BLANK = URI.create("about:blank");

	private static final String PATH_PUNCTUATION = "/-._~!$&'()*+,;=:@";

	private static final HexFormat HEX = HexFormat.of().withUpperCase();

	private final Supplier<List<ProblemCustomizer>> customizers;

	private final Faults faults;

	ProblemDescriber(Supplier<List<ProblemCustomizer>> customizers, Faults faults) {
		this.customizers = customizers;
		this.faults = faults;
	}

	/**
	 * Copy a problem, since the application may share one between requests.
	 */
	static ProblemDetail copy(ProblemDetail source) {
		ProblemDetail copy = ProblemDetail.forStatusAndDetail(HttpStatusCode.valueOf(source.getStatus()),
				source.getDetail());
		copy.setType(source.getType());
		copy.setInstance(source.getInstance());
		// A title that merely follows the status must go on following it.
		if (!Objects.equals(source.getTitle(), copy.getTitle())) {
			copy.setTitle(source.getTitle());
		}
		return copy;
	}

	void complete(ProblemDetail problem, Map<String, ? extends @Nullable Object> members, @Nullable Throwable failure,
			HttpServletRequest request) {
		int status = problem.getStatus();
		if (problem.getType() == null) {
			problem.setType(BLANK);
		}
		if (problem.getDetail() == null) {
			problem.setDetail(StatusCodes.detailOf(status));
		}
		if (problem.getInstance() == null) {
			problem.setInstance(instance(RequestTarget.of(request).getUri()));
		}
		Exchange exchange = Exchange.find(request);
		if (exchange != null && exchange.getRequestId() != null) {
			problem.setProperty("requestId", exchange.getRequestId());
		}
		if (exchange != null && exchange.getTraceId() != null) {
			problem.setProperty("traceId", exchange.getTraceId());
		}
		members.forEach((name, value) -> {
			if (problem.getProperties() == null || !problem.getProperties().containsKey(name)) {
				problem.setProperty(name, value);
			}
		});
		customize(problem, failure, request);
		if (!StatusCodes.isError(problem.getStatus())) {
			problem.setStatus(status);
		}
		if (problem.getTitle() == null) {
			problem.setTitle((problem.getStatus() < 500) ? "Client Error" : "Server Error");
		}
	}

	private void customize(ProblemDetail problem, @Nullable Throwable failure, HttpServletRequest request) {
		for (ProblemCustomizer customizer : this.customizers.get()) {
			try {
				customizer.customize(problem, failure, request);
			}
			catch (RuntimeException | LinkageError ex) {
				this.faults.report(customizer, ex);
			}
		}
	}

	/**
	 * The path as a URI reference, whatever the client put in it.
	 */
	static @Nullable URI instance(String path) {
		if (!path.startsWith("/")) {
			return null;
		}
		// Two leading slashes would make the first segment a host.
		StringBuilder uri = new StringBuilder(path.startsWith("//") ? "/." : "");
		byte[] bytes = path.getBytes(StandardCharsets.UTF_8);
		for (int i = 0; i < bytes.length; i++) {
			int c = bytes[i];
			boolean escape = c == '%' && i + 2 < bytes.length && HexFormat.isHexDigit(bytes[i + 1])
					&& HexFormat.isHexDigit(bytes[i + 2]);
			if (escape || (c > 0 && (Character.isLetterOrDigit(c) || PATH_PUNCTUATION.indexOf(c) >= 0))) {
				uri.append((char) c);
			}
			else {
				uri.append('%').append(HEX.toHexDigits(bytes[i]));
			}
		}
		return URI.create(uri.toString());
	}

}
