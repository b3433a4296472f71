package dev.gatehouse.middleware;

import java.io.IOException;
import java.util.concurrent.atomic.LongAdder;

import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

import org.springframework.util.ReflectionUtils;

import dev.gatehouse.ProblemException;
import dev.gatehouse.internal.problem.AbandonedBodyRemover;
import dev.gatehouse.internal.problem.Causes;

/**
 * Runs middleware and counts its own failures, as opposed to those from further in. If it
 * is optional, they are logged and the request goes on.
 */
final class ErrorBoundary {

	private static final Logger logger = LoggerFactory.getLogger(ErrorBoundary.class);

	private final LongAdder failures = new LongAdder();

	private final MountDefinition mount;

	ErrorBoundary(MountDefinition mount) {
		this.mount = mount;
	}

	long failures() {
		return this.failures.sum();
	}

	void run(Filter filter, ServletRequest request, HttpServletResponse response, FilterChain chain)
			throws IOException, ServletException {
		SingleUseChain next = new SingleUseChain(this.mount.name, chain);
		int status = response.getStatus();
		boolean wasAsync = request.isAsyncStarted();
		try {
			filter.doFilter(request, response, next);
		}
		catch (Exception | LinkageError | AssertionError ex) {
			Throwable inner = next.getFailure();
			if (isAnswer(ex) || (inner != null && Causes.of(ex).contains(inner))) {
				throw ex;
			}
			this.failures.increment();
			boolean tooLate = !next.wasCalled()
					&& (response.isCommitted() || request.isAsyncStarted() != wasAsync || wasInterrupted(ex));
			if (!this.mount.optional || tooLate) {
				throw ex;
			}
			logger.warn("The optional middleware \"{}\" failed; the request goes on", this.mount.name, ex);
			if (inner != null) {
				rethrow(inner);
			}
			if (!next.wasCalled()) {
				AbandonedBodyRemover.discard(response, status);
				response.setStatus(status);
				if (this.mount.fallback != null) {
					this.mount.fallback.doFilter(request, response, next);
				}
				else {
					next.doFilter(request, response);
				}
			}
		}
	}

	/**
	 * A cause counts too: a parser may have wrapped the body stage's refusal.
	 */
	private static boolean isAnswer(Throwable thrown) {
		return Causes.find(thrown, ProblemException.class) != null;
	}

	/**
	 * An interrupt, as from the timeout stage, is meant to stop the whole request.
	 */
	private static boolean wasInterrupted(Throwable thrown) {
		return Thread.currentThread().isInterrupted() || Causes.find(thrown, InterruptedException.class) != null;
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
