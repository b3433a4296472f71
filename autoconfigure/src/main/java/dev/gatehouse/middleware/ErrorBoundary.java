package dev.gatehouse.middleware;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Stream;

import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

import org.springframework.http.HttpHeaders;
import org.springframework.util.LinkedCaseInsensitiveMap;
import org.springframework.util.ReflectionUtils;

import dev.gatehouse.ProblemException;

/**
 * Runs optional middleware: what it throws itself is logged, and what comes from further
 * in goes on its way.
 */
final class ErrorBoundary {

	private static final Logger logger = LoggerFactory.getLogger(ErrorBoundary.class);

	private static final int MAX_CAUSES = 16;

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
			boolean tooLate = !next.wasCalled() && (response.isCommitted() || request.isAsyncStarted() != wasAsync);
			if (tooLate || isAnswer(ex) || hasCause(ex, (cause) -> cause == inner)) {
				throw ex;
			}
			log(name, ex);
			if (inner != null) {
				rethrow(inner);
			}
			if (!next.wasCalled()) {
				discardBody(response, status);
				chain.doFilter(request, response);
			}
		}
	}

	/**
	 * A cause counts too: a parser may have wrapped the body stage's refusal.
	 */
	static boolean isAnswer(Throwable thrown) {
		return hasCause(thrown, ProblemException.class::isInstance);
	}

	private static boolean hasCause(Throwable thrown, Predicate<Throwable> wanted) {
		return Stream.iterate(thrown, Objects::nonNull, Throwable::getCause).limit(MAX_CAUSES).anyMatch(wanted);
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

	/**
	 * Only a full reset frees the handler to choose between writer and stream again, so
	 * the headers are carried over it.
	 */
	private static void discardBody(HttpServletResponse response, int status) {
		Map<String, List<String>> headers = new LinkedCaseInsensitiveMap<>(Locale.ROOT);
		response.getHeaderNames().forEach((name) -> headers.put(name, new ArrayList<>(response.getHeaders(name))));
		headers.remove(HttpHeaders.CONTENT_TYPE);
		headers.remove(HttpHeaders.CONTENT_LENGTH);
		response.reset();
		response.setStatus(status);
		headers.forEach((name, values) -> {
			values.removeAll(response.getHeaders(name));
			values.forEach((value) -> response.addHeader(name, value));
		});
	}

}
