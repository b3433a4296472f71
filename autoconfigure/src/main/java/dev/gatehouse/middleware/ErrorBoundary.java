package dev.gatehouse.middleware;

import java.io.IOException;

import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

import org.springframework.util.ReflectionUtils;

import dev.gatehouse.ProblemException;
import dev.gatehouse.internal.problem.AbandonedContent;
import dev.gatehouse.internal.problem.Causes;

/**
 * Runs optional middleware: what it throws itself is logged, and what comes from further
 * in goes on its way.
 */
final class ErrorBoundary {

	private static final Logger logger = LoggerFactory.getLogger(ErrorBoundary.class);

	private ErrorBoundary() {
	}

	static void run(String name, Filter filter, ServletRequest request, HttpServletResponse response, FilterChain chain)
			throws IOException, ServletException {
		Next next = new Next(name, chain);
		int status = response.getStatus();
		boolean wasAsync = request.isAsyncStarted();
		try {
			filter.doFilter(request, response, next);
		}
		catch (Exception | LinkageError | AssertionError ex) {
			Throwable inner = next.getFailure();
			boolean tooLate = !next.wasCalled()
					&& (response.isCommitted() || request.isAsyncStarted() != wasAsync || wasInterrupted(ex));
			if (tooLate || isAnswer(ex) || (inner != null && Causes.of(ex).contains(inner))) {
				throw ex;
			}
			log(name, ex);
			if (inner != null) {
				rethrow(inner);
			}
			if (!next.wasCalled()) {
				AbandonedContent.discard(response, status);
				response.setStatus(status);
				chain.doFilter(request, response);
			}
		}
	}

	/**
	 * A cause counts too: a parser may have wrapped the body stage's refusal.
	 */
	static boolean isAnswer(Throwable thrown) {
		return Causes.find(thrown, ProblemException.class) != null;
	}

	/**
	 * An interrupt, as from the timeout stage, is meant to stop the whole request.
	 */
	private static boolean wasInterrupted(Throwable thrown) {
		return Thread.currentThread().isInterrupted() || Causes.find(thrown, InterruptedException.class) != null;
	}

	static void log(String name, Throwable failure) {
		logger.warn("The optional middleware \"{}\" failed; the request goes on", name, failure);
	}

	private static void rethrow(Throwable failure) throws IOException, ServletException {
		if (failure instanceof IOException io) {
			throw io;
		}
		if (failure instanceof ServletException servlet) {
			throw servlet;
		}
		ReflectionUtils.rethrowRuntimeException(failure);
	}

}
