package dev.gatehouse.internal.problem;

import java.io.IOException;
import java.net.URI;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

import org.springframework.beans.factory.ObjectProvider;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatusCode;
import org.springframework.http.ProblemDetail;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.web.util.UriUtils;

import dev.gatehouse.ProblemCustomizer;
import dev.gatehouse.ProblemException;
import dev.gatehouse.ProblemWriter;
import dev.gatehouse.Stage;
import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.exchange.RequestTarget;

/**
 * Answers a request with a problem. Every stage's refusals and every failure go through
 * here, whether or not the errors stage is on.
 */
public final class Problems {

	private static final List<String> CONTENT_HEADERS = List.of(HttpHeaders.CONTENT_DISPOSITION,
			HttpHeaders.CONTENT_RANGE, HttpHeaders.ETAG, HttpHeaders.LAST_MODIFIED);

	private final Supplier<ProblemWriter> writer;

	private final Supplier<List<ProblemCustomizer>> customizers;

	Problems(ObjectProvider<ProblemWriter> writer, ObjectProvider<ProblemCustomizer> customizers) {
		this.writer = SingletonSupplier.of(writer::getObject);
		this.customizers = SingletonSupplier.of(() -> customizers.orderedStream().toList());
	}

	/**
	 * Send a problem, or break the connection if the response has begun.
	 * @param refusedBy the stage that refuses the request, or {@code null} if the problem
	 * is the application's
	 */
	public void send(HttpServletRequest request, HttpServletResponse response, ProblemException problem,
			@Nullable Stage refusedBy) throws IOException {
		Exchange exchange = Exchange.find(request);
		if (exchange != null) {
			exchange.recordError(problem.getCode(), refusedBy);
		}
		if (response.isCommitted()) {
			if (exchange == null || !exchange.abort(problem)) {
				throw problem;
			}
			return;
		}
		ProblemDetail body = describe(problem, request, exchange);
		response.resetBuffer();
		CONTENT_HEADERS.forEach((name) -> response.setHeader(name, null));
		response.setStatus(body.getStatus());
		problem.getHeaders().forEach((name, values) -> values.forEach((value) -> response.addHeader(name, value)));
		this.writer.get().write(body, request, response);
	}

	private ProblemDetail describe(ProblemException problem, HttpServletRequest request, @Nullable Exchange exchange) {
		ProblemDetail body = ProblemDetail.forStatusAndDetail(problem.getStatusCode(), problem.getBody().getDetail());
		body.setInstance(
				URI.create(UriUtils.encodePath(RequestTarget.of(request).getUri(), "UTF-8").replace("%25", "%")));
		body.setProperty("code", problem.getCode());
		if (exchange != null && exchange.getRequestId() != null) {
			body.setProperty("requestId", exchange.getRequestId());
		}
		if (exchange != null && exchange.getTraceId() != null) {
			body.setProperty("traceId", exchange.getTraceId());
		}
		Objects.requireNonNull(problem.getBody().getProperties()).forEach(body::setProperty);
		this.customizers.get().forEach((customizer) -> customizer.customize(body, problem, request));
		return body;
	}

	/**
	 * Mark a problem that a stage throws, and so does not send itself, as its refusal.
	 */
	public static ProblemException refusal(Stage stage, HttpStatusCode status, String code, String detail) {
		return new Refusal(stage, status, code, detail);
	}

	/**
	 * The stage whose {@link #refusal} this is, if any.
	 */
	public static @Nullable Stage stageOf(Throwable problem) {
		return (problem instanceof Refusal refusal) ? refusal.stage : null;
	}

	private static final class Refusal extends ProblemException {

		private static final long serialVersionUID = 1L;

		private final Stage stage;

		Refusal(Stage stage, HttpStatusCode status, String code, String detail) {
			super(status, code, detail);
			this.stage = stage;
		}

	}

}
