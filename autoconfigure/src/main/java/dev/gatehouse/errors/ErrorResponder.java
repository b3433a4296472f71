package dev.gatehouse.errors;

import java.io.IOException;
import java.util.Objects;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.RequestDispatcher;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

import org.springframework.context.ApplicationContext;
import org.springframework.http.MediaType;
import org.springframework.http.ProblemDetail;
import org.springframework.util.StringUtils;
import org.springframework.web.context.request.async.AsyncRequestNotUsableException;
import org.springframework.web.context.request.async.AsyncRequestTimeoutException;

import dev.gatehouse.ProblemException;
import dev.gatehouse.Stage;
import dev.gatehouse.internal.advice.SettingsAdvisor;
import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.problem.Causes;
import dev.gatehouse.internal.problem.ErrorProgress;
import dev.gatehouse.internal.problem.Problems;
import dev.gatehouse.internal.problem.StatusCodes;
import dev.gatehouse.internal.response.ResponseGate;
import dev.gatehouse.internal.route.PerRoute;
import dev.gatehouse.internal.route.Routes;
import dev.gatehouse.internal.server.ServerFailures;

/**
 * Decides what a failure comes to: a problem, a page of the application's, or a broken
 * connection.
 */
final class ErrorResponder {

	private final PerRoute<ErrorPolicy> policies;

	private final Problems problems;

	private final ExceptionTranslator translator;

	private final ApplicationErrorPages pages;

	private final SettingsAdvisor advice;

	ErrorResponder(ErrorsProperties properties, Routes routes, Problems problems, ExceptionTranslator translator,
			ApplicationErrorPages pages, SettingsAdvisor advice, ApplicationContext context) {
		this.policies = routes.compile(properties,
				(merged, settings) -> new ErrorPolicy(merged, settings, context.getClassLoader()));
		this.problems = problems;
		this.translator = translator;
		this.pages = pages;
		this.advice = advice;
	}

	PerRoute<ErrorPolicy> policies() {
		return this.policies;
	}

	boolean appliesTo(HttpServletRequest request) {
		return !this.advice.isReportOnly() && this.policies.get(request) != null;
	}

	/**
	 * In report-only mode, note that the error which is being sent would be a problem.
	 * @param forPage whether it goes to an error page, which stays if it is the
	 * application's
	 */
	void recordDifference(HttpServletRequest request, int status, boolean forPage) {
		ErrorPolicy policy = this.advice.isReportOnly() ? this.policies.get(request) : null;
		if (policy != null && StatusCodes.isError(status) && !(forPage && this.pages.covers(request, status))) {
			this.advice.record(Exchange.find(request), policy.difference());
		}
	}

	/**
	 * The problem for an exception, or {@code null} if it is unexpected.
	 */
	@Nullable ProblemException translate(Throwable failure, HttpServletRequest request) {
		ErrorPolicy policy = this.policies.get(request);
		try {
			return (policy != null) ? this.translator.translate(failure, request, policy) : null;
		}
		catch (RuntimeException | LinkageError ex) {
			failure.addSuppressed(ex);
			return null;
		}
	}

	/**
	 * Deal with a failure that can no longer be told to the client.
	 * @return false if it still can be
	 */
	boolean settleLate(HttpServletRequest request, HttpServletResponse response, Throwable failure) {
		ErrorProgress.reclaim(request, response);
		boolean departed = isDeparture(failure, request, response);
		if (departed) {
			ServerErrorLog.debug("The client left", failure);
			ErrorProgress.markAborted(request);
		}
		if (!response.isCommitted()) {
			if (departed) {
				// A client that has only stopped sending can still read.
				this.problems.send(request, response, StatusCodes.problem(400), null);
			}
			return departed;
		}
		if (failure instanceof AsyncRequestTimeoutException
				&& StringUtils.startsWithIgnoreCase(response.getContentType(), MediaType.TEXT_EVENT_STREAM_VALUE)) {
			// The usual end of an event stream, after which the client reconnects.
			return true;
		}
		boolean answered = ErrorProgress.isAnswered(request, response);
		ResponseGate gate = ResponseGate.find(request);
		boolean stands = answered || (gate != null && gate.progress().isWhole());
		Exchange exchange = Exchange.find(request);
		if (!departed && !isFromServer(failure, request)) {
			ProblemException problem = Objects.requireNonNullElseGet(translate(failure, request),
					() -> StatusCodes.problem(500));
			if (!answered || problem.getStatusCode().is5xxServerError()) {
				ServerErrorLog.report(request, failure, "after its response had begun");
			}
			if (!answered && exchange != null) {
				exchange.recordError(problem.getCode(), null);
			}
		}
		if (!stands && (exchange == null || !exchange.abort(failure)) && !departed) {
			throw new BrokenResponseException(failure);
		}
		return true;
	}

	/**
	 * Whether the exception comes from this request's own connection. Unlike Spring, this
	 * does not go by {@code EOFException} or by messages, which files and upstream calls
	 * have too.
	 */
	private static boolean isDeparture(Throwable failure, HttpServletRequest request, HttpServletResponse response) {
		for (Throwable link : Causes.of(failure)) {
			if (link instanceof AsyncRequestNotUsableException) {
				// Otherwise it is about someone else's, as when a handler broadcasts.
				ResponseGate gate = ResponseGate.find(request);
				return gate != null && gate.progress().isLost();
			}
			if (LibraryProblems.isUpstream(link)) {
				return false;
			}
			if (ServerFailures.of(request).isDeparture(link, request, response)) {
				return true;
			}
		}
		return false;
	}

	private static boolean isFromServer(Throwable failure, HttpServletRequest request) {
		return request.getAttribute(RequestDispatcher.ERROR_EXCEPTION) instanceof IOException known
				&& Causes.of(failure).contains(known);
	}

	/**
	 * Answer an exception that nothing further in has dealt with.
	 */
	void handle(HttpServletRequest request, HttpServletResponse response, Throwable failure) {
		if (!this.problems.sendRefusalIn(request, response, failure) && !settleLate(request, response, failure)) {
			answer(request, response, translate(failure, request), failure);
		}
	}

	/**
	 * Answer an exception while the response is uncommitted.
	 */
	void answer(HttpServletRequest request, HttpServletResponse response, @Nullable ProblemException translated,
			Throwable failure) {
		ProblemException problem = (translated != null) ? translated : StatusCodes.problem(500);
		ProblemDetail body = describe(request, problem, failure, failure.getMessage());
		ServerErrorLog.answered(request, failure, body.getStatus());

		boolean explicit = Causes.of(failure).contains(problem);
		if (request.getDispatcherType() != DispatcherType.ERROR
				&& this.pages.covers(request, body.getStatus(), failure, explicit)) {
			String message = (body.getStatus() >= 500) ? ServerFailures.of(request).announce(failure, request) : null;
			Problems.sendToPage(request, response, body, problem.getHeaders(),
					(translated != null) ? body.getDetail() : message, null);

		}
		else {
			this.problems.write(request, response, body, problem.getHeaders(), null);
		}
	}

	/**
	 * Answer a {@code sendError} or an error of the server's own.
	 * @param message shown only with {@code include-details}, as Boot hides it too
	 * @param pagesReachable whether an error dispatch is under way or will follow
	 * @return false if the application's page is to answer instead
	 */
	boolean answerStatus(HttpServletRequest request, HttpServletResponse response, int status, @Nullable String message,
			@Nullable Throwable failure, boolean pagesReachable) {
		ProblemException translated = (failure != null && status == 500) ? translate(failure, request) : null;
		ProblemException problem = (translated != null) ? translated : StatusCodes.problem(status);
		ProblemDetail body = describe(request, problem, failure, message);
		if (pagesReachable && this.pages.covers(request, body.getStatus(), failure, false)) {
			ErrorProgress.leaveToPage(request, body, null);
			return false;
		}
		Stage refusedBy = (status != 500 && RejectedRequestFilters.ranFor(request)) ? Stage.ERRORS : null;
		this.problems.write(request, response, body, problem.getHeaders(), refusedBy);
		return true;
	}

	private ProblemDetail describe(HttpServletRequest request, ProblemException problem, @Nullable Throwable failure,
			@Nullable String message) {
		ProblemDetail body = this.problems.describe(request, problem, failure);
		ErrorPolicy policy = this.policies.get(request);
		if (policy != null) {
			policy.addDetails(body, failure, message);
		}
		return body;
	}

}
