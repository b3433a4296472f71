package dev.gatehouse.internal.problem;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;

import jakarta.servlet.RequestDispatcher;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

import org.springframework.beans.BeanUtils;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatusCode;
import org.springframework.http.ProblemDetail;
import org.springframework.util.function.SingletonSupplier;

import dev.gatehouse.ProblemCustomizer;
import dev.gatehouse.ProblemException;
import dev.gatehouse.ProblemWriter;
import dev.gatehouse.Stage;
import dev.gatehouse.internal.exchange.Exchange;

/**
 * Answers a request with a problem. Every stage's refusals and every failure go through
 * here, whether or not the errors stage is on. The problems themselves are not logged
 * here, so a 503 that a stage sends on purpose costs no stack trace.
 */
public final class Problems {

	private static final String SENT_ATTRIBUTE = Problems.class.getName() + ".sent";

	private final Faults faults = new Faults();

	private final Supplier<ProblemWriter> writer;

	private final ProblemDescriber describer;

	Problems(ObjectProvider<ProblemWriter> writer, ObjectProvider<ProblemCustomizer> customizers) {
		this.writer = SingletonSupplier.of(writer::getObject);
		this.describer = new ProblemDescriber(SingletonSupplier.of(() -> customizers.orderedStream().toList()),
				this.faults);
	}

	/**
	 * Send a problem, or break the connection if the response has begun.
	 * @param refusedBy the stage that refuses the request, or {@code null} if the problem
	 * is the application's
	 */
	public void send(HttpServletRequest request, HttpServletResponse response, ProblemException problem,
			@Nullable Stage refusedBy) throws IOException {
		if (!response.isCommitted()) {
			write(request, response, describe(request, problem, problem), problem.getHeaders(), refusedBy);
		}
		else if (!isAnswered(request, response)) {
			Exchange exchange = Exchange.find(request);
			if (exchange != null) {
				exchange.recordError(problem.getCode(), refusedBy);
			}
			if (exchange == null || !exchange.abort(problem)) {
				throw problem;
			}
		}
	}

	/**
	 * The body that a problem has for this request, once the customizers have seen it.
	 */
	public ProblemDetail describe(HttpServletRequest request, ProblemException problem, @Nullable Throwable failure) {
		ProblemDetail body = ProblemDescriber.copy(problem.getBody());
		body.setProperty("code", problem.getCode());
		this.describer.complete(body, Objects.requireNonNullElse(problem.getBody().getProperties(), Map.of()), failure,
				request);
		return body;
	}

	/**
	 * Complete a problem that the application writes itself.
	 * @param defaults members, {@code code} among them, to add where it has none
	 * @return a copy, unless the problem is of a subclass
	 */
	public ProblemDetail adopt(HttpServletRequest request, ProblemDetail problem,
			Map<String, @Nullable Object> defaults, @Nullable Throwable failure) {
		Map<String, @Nullable Object> members = new LinkedHashMap<>(defaults);
		members.putAll(Objects.requireNonNullElse(problem.getProperties(), Map.of()));
		ProblemDetail body = (problem.getClass() == ProblemDetail.class) ? ProblemDescriber.copy(problem) : problem;
		body.setProperty("code", members.get("code"));
		this.describer.complete(body, members, failure, request);
		record(request, body, null);
		if (body == problem && body.getProperties() != null) {
			// A subclass with a getter of the same name would write the member twice.
			body.getProperties()
				.keySet()
				.removeIf((name) -> BeanUtils.getPropertyDescriptor(body.getClass(), name) != null);
		}
		return body;
	}

	/**
	 * Replace whatever an uncommitted response holds with a described problem.
	 */
	public void write(HttpServletRequest request, HttpServletResponse response, ProblemDetail body, HttpHeaders headers,
			@Nullable Stage refusedBy) throws IOException {
		record(request, body, refusedBy);
		ProblemWriter writer = this.writer.get();
		if (refusedBy == null || !(writer instanceof JsonProblemWriter) || !AbandonedContent.claimUntouched(response)) {
			AbandonedContent.discard(response, body.getStatus());
		}
		begin(response, body, headers);
		request.setAttribute(SENT_ATTRIBUTE, Boolean.TRUE);
		try {
			writer.write(body, request, response);
		}
		catch (RuntimeException | StackOverflowError ex) {
			this.faults.report(writer, ex);
			if (!response.isCommitted()) {
				AbandonedContent.discard(response, body.getStatus());
				begin(response, body, headers);
				JsonProblemWriter.writeEssentials(body, response);
			}
		}
	}

	private static void begin(HttpServletResponse response, ProblemDetail body, HttpHeaders headers) {
		response.setStatus(body.getStatus());
		headers.forEach((name, values) -> AbandonedContent.replace(response, name, values));
	}

	/**
	 * Note a problem's code for the access log and the meters.
	 */
	public static void record(HttpServletRequest request, ProblemDetail body, @Nullable Stage refusedBy) {
		Exchange exchange = Exchange.find(request);
		if (exchange != null) {
			Object code = (body.getProperties() != null) ? body.getProperties().get("code") : null;
			exchange.recordError((code != null) ? code.toString() : StatusCodes.codeOf(body.getStatus()), refusedBy);
		}
	}

	/**
	 * Whether a committed response holds an error and not half a success: a problem was
	 * sent, or the server is about to report a failure of its own, as Tomcat does after a
	 * failed read.
	 */
	public static boolean isAnswered(HttpServletRequest request, HttpServletResponse response) {
		return request.getAttribute(SENT_ATTRIBUTE) != null
				|| (response.getStatus() >= 400 && request.getAttribute(RequestDispatcher.ERROR_EXCEPTION) != null);
	}

	public static void markAborted(HttpServletRequest request) {
		Exchange exchange = Exchange.find(request);
		if (exchange != null) {
			exchange.markAborted();
		}
	}

	/**
	 * Mark a problem that a stage throws, and so does not send itself, as its refusal.
	 */
	public static ProblemException refusal(Stage stage, HttpStatusCode status, String code, String detail) {
		return new Refusal(stage, status, code, detail);
	}

	/**
	 * The {@link #refusal} that an exception is or has among its causes.
	 */
	public static @Nullable ProblemException refusalIn(Throwable failure) {
		return Causes.find(failure, Refusal.class);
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
