package dev.gatehouse.internal.problem;

import java.io.IOException;
import java.util.Set;
import java.util.function.Supplier;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

import org.springframework.beans.factory.ObjectProvider;
import org.springframework.http.HttpHeaders;
import org.springframework.http.ProblemDetail;
import org.springframework.util.function.SingletonSupplier;

import dev.gatehouse.ProblemException;
import dev.gatehouse.ProblemWriter;
import dev.gatehouse.Stage;
import dev.gatehouse.internal.exchange.Exchange;

/**
 * Answers a request with a problem. Every stage's refusals and every failure go through
 * here, whether or not the errors stage is on. The problems themselves are not logged
 * here, so a 503 that a stage sends on purpose costs no stack trace. If the client has
 * left, the request is marked as aborted.
 */
public final class Problems {

	private static final Set<String> NAVIGATIONS = Set.of("document", "iframe", "frame");

	private static final Logger logger = LoggerFactory.getLogger("gatehouse.errors");

	private final CustomizerFailureLog faults = new CustomizerFailureLog();

	private final ProblemDescriber describer;

	private final Supplier<ProblemWriter> writer;

	private final Supplier<ErrorPages> pages;

	private final Supplier<RefusalListener> listener;

	Problems(ProblemDescriber describer, ObjectProvider<ProblemWriter> writer, ObjectProvider<ErrorPages> pages,
			ObjectProvider<RefusalListener> listener) {
		this.describer = describer;
		this.writer = SingletonSupplier.of(writer::getObject);
		this.pages = SingletonSupplier.of(() -> pages.getIfAvailable(() -> (request, status) -> false));
		this.listener = SingletonSupplier.of(() -> listener.getIfAvailable(() -> (request, response, stage) -> false));
	}

	/**
	 * Send a problem, or break the connection if the response has begun. A navigation
	 * gets the application's error page if there is one.
	 * @param refusedBy the stage that refuses the request, or {@code null} if the problem
	 * is the application's
	 */
	public void send(HttpServletRequest request, HttpServletResponse response, ProblemException problem,
			@Nullable Stage refusedBy) {
		ErrorProgress.reclaim(request, response);
		if (!response.isCommitted()) {
			show(request, response, describe(request, problem, problem), problem.getHeaders(), refusedBy);
		}
		else if (!ErrorProgress.isAnswered(request, response)) {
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
	 * Send the {@link StageRefusal} that an exception is or has among its causes.
	 * @return false if there is none
	 */
	public boolean sendRefusalIn(HttpServletRequest request, HttpServletResponse response, Throwable failure) {
		StageRefusal refusal = StageRefusal.find(failure);
		if (refusal != null) {
			send(request, response, refusal, StageRefusal.stageOf(refusal));
		}
		return refusal != null;
	}

	/**
	 * Answer with a described problem, or with the application's page for it.
	 */
	public void show(HttpServletRequest request, HttpServletResponse response, ProblemDetail body, HttpHeaders headers,
			@Nullable Stage refusedBy) {
		if (isNavigation(request) && !request.isAsyncStarted() && request.getDispatcherType() != DispatcherType.ERROR
				&& this.pages.get().covers(request, body.getStatus())) {
			sendToPage(request, response, body, headers, body.getDetail(), refusedBy);
		}
		else {
			write(request, response, body, headers, refusedBy);
		}
	}

	public static boolean isNavigation(HttpServletRequest request) {
		String destination = request.getHeader("Sec-Fetch-Dest");
		return destination != null && NAVIGATIONS.contains(destination);
	}

	/**
	 * Have the server dispatch to the application's error page.
	 */
	public static void sendToPage(HttpServletRequest request, HttpServletResponse response, ProblemDetail body,
			HttpHeaders headers, @Nullable String message, @Nullable Stage refusedBy) {
		ErrorProgress.leaveToPage(request, body, refusedBy);
		begin(response, body, headers);
		try {
			response.sendError(body.getStatus(), message);
		}
		catch (IOException ex) {
			clientLeft(request, ex);
		}
	}

	/**
	 * The body that a problem has for this request, once the customizers have seen it.
	 */
	public ProblemDetail describe(HttpServletRequest request, ProblemException problem, @Nullable Throwable failure) {
		return this.describer.describe(request, problem.getBody(), problem.getCode(), failure);
	}

	/**
	 * Replace whatever an uncommitted response holds with a described problem.
	 */
	public void write(HttpServletRequest request, HttpServletResponse response, ProblemDetail body, HttpHeaders headers,
			@Nullable Stage refusedBy) {
		ErrorProgress.record(request, body, refusedBy);
		if (refusedBy != null && this.listener.get().beforeRefusal(request, response, refusedBy)) {
			return;
		}
		ProblemWriter configured = this.writer.get();
		ProblemWriter writer = (configured instanceof JsonProblemWriter && isNavigation(request))
				? new HtmlProblemWriter() : configured;
		begin(response, body, headers);
		ErrorProgress.markSent(request);
		try {
			writeWith(writer, request, response, body);
		}
		catch (RuntimeException | StackOverflowError ex) {
			this.faults.report(writer, ex);
			if (!response.isCommitted()) {
				begin(response, body, headers);
				writeWith(JsonProblemWriter.ESSENTIALS, request, response, body);
			}
		}
	}

	private static void begin(HttpServletResponse response, ProblemDetail body, HttpHeaders headers) {
		AbandonedBodyRemover.discard(response, body.getStatus());
		response.setStatus(body.getStatus());
		headers.forEach((name, values) -> AbandonedBodyRemover.replace(response, name, values));
	}

	private static void writeWith(ProblemWriter writer, HttpServletRequest request, HttpServletResponse response,
			ProblemDetail body) {
		try {
			writer.write(body, request, response);
		}
		catch (IOException ex) {
			// Jetty would find the body short and send another error, without end.
			if (!response.isCommitted()) {
				response.setContentLength(0);
			}
			clientLeft(request, ex);
		}
	}

	private static void clientLeft(HttpServletRequest request, IOException failure) {
		logger.debug("The client left before its error was sent", failure);
		ErrorProgress.markAborted(request);
	}

}
