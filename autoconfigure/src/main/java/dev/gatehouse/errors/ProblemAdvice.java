package dev.gatehouse.errors;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;

import org.springframework.beans.ConversionNotSupportedException;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;
import org.springframework.http.converter.HttpMessageNotWritableException;
import org.springframework.validation.method.MethodValidationException;
import org.springframework.web.bind.annotation.ControllerAdvice;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.util.DisconnectedClientHelper;

import dev.gatehouse.ProblemException;
import dev.gatehouse.errors.LibraryProblems.SecurityProblem;

/**
 * Answers the exceptions that the application's own advice has left.
 */
@ControllerAdvice
@Order(Ordered.LOWEST_PRECEDENCE)
final class ProblemAdvice {

	private final ErrorResponder responder;

	ProblemAdvice(ErrorResponder responder) {
		this.responder = responder;
	}

	/**
	 * Spring Security's exceptions go on to its filter. Unexpected ones go on as they
	 * would without this advice, past the application's resolvers and filters, and are
	 * answered by the stage's filter.
	 */
	@ExceptionHandler
	void handle(Exception failure, HttpServletRequest request, HttpServletResponse response) throws Exception {
		if (!this.responder.appliesTo(request) || response.isCommitted()) {
			throw failure;
		}
		ProblemException problem = this.responder.translate(failure, request);
		if ((problem == null || problem instanceof SecurityProblem) && !wouldBeLost(failure)) {
			throw failure;
		}
		this.responder.answer(request, response, problem, failure);
	}

	/**
	 * Whether Spring's default resolver would end the request with no stack trace in the
	 * log, or even with a 200.
	 */
	private static boolean wouldBeLost(Exception failure) {
		return DisconnectedClientHelper.isClientDisconnectedException(failure)
				|| failure instanceof HttpMessageNotWritableException
				|| failure instanceof ConversionNotSupportedException || failure instanceof MethodValidationException;
	}

}
