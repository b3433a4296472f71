package dev.gatehouse.internal.problem;

import jakarta.servlet.RequestDispatcher;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.ServletResponseWrapper;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

import org.springframework.http.ProblemDetail;

import dev.gatehouse.Stage;
import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.response.ResponseGate;

/**
 * How far a request has come with its error, and what of its response can still carry
 * one.
 */
public final class ErrorProgress {

	/** Holds the problem while the application's own page renders it. */
	private static final String PAGE_ATTRIBUTE = "gatehouse.problem";

	private static final String SENT_ATTRIBUTE = ErrorProgress.class.getName();

	private ErrorProgress() {
	}

	/**
	 * Note a problem's code for the access log and the meters.
	 */
	public static void record(HttpServletRequest request, ProblemDetail body, @Nullable Stage refusedBy) {
		Exchange exchange = Exchange.find(request);
		if (exchange != null) {
			exchange.recordError(ProblemDescriber.codeOf(body, StatusCodes.codeOf(body.getStatus())).toString(),
					refusedBy);
		}
	}

	/**
	 * Note a problem that the application's own page is to render.
	 */
	public static void leaveToPage(HttpServletRequest request, ProblemDetail body, @Nullable Stage refusedBy) {
		request.setAttribute(PAGE_ATTRIBUTE, body);
		record(request, body, refusedBy);
	}

	public static boolean isLeftToPage(ServletRequest request) {
		return request.getAttribute(PAGE_ATTRIBUTE) != null;
	}

	static void markSent(HttpServletRequest request) {
		request.setAttribute(SENT_ATTRIBUTE, Boolean.TRUE);
	}

	public static void markAborted(HttpServletRequest request) {
		Exchange exchange = Exchange.find(request);
		if (exchange != null) {
			exchange.markAborted();
		}
	}

	/**
	 * Whether a committed response holds an error and not half a success: a problem was
	 * sent, or the server is about to report a failure of its own, as Tomcat does after a
	 * failed read.
	 */
	public static boolean isAnswered(HttpServletRequest request, HttpServletResponse response) {
		return request.getAttribute(SENT_ATTRIBUTE) != null || isLeftToPage(request)
				|| (response.getStatus() >= 400 && request.getAttribute(RequestDispatcher.ERROR_EXCEPTION) != null);
	}

	/**
	 * Take back a redirect or a close that has not left the server, so that a failure can
	 * still be told.
	 */
	public static void reclaim(HttpServletRequest request, HttpServletResponse response) {
		ResponseGate gate = response.isCommitted() ? ResponseGate.find(request) : null;
		if (gate != null && !isAnswered(request, response) && gate.progress().reclaim()) {
			AbandonedBodyRemover.discard(response, HttpServletResponse.SC_INTERNAL_SERVER_ERROR);
		}
	}

	/**
	 * The response through which a filter answers. An async dispatch can bring back the
	 * wrappers of filters further in, which have unwound and will not flush them.
	 * @param first what the filter was given in the first dispatch
	 */
	public static HttpServletResponse unwound(ServletResponse response, @Nullable Object first) {
		return (first instanceof HttpServletResponse own && response instanceof ServletResponseWrapper wrapper
				&& wrapper.isWrapperFor(own)) ? own : (HttpServletResponse) response;
	}

}
