package dev.gatehouse.errors;

import io.micrometer.observation.Observation;
import jakarta.servlet.http.HttpServletRequest;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

import org.springframework.web.filter.ServerHttpObservationFilter;

import dev.gatehouse.internal.exchange.RequestTarget;
import dev.gatehouse.internal.problem.Causes;

/**
 * Reports a server-side failure, once, to the log and to the request's observation.
 */
final class ServerErrorLog {

	private static final Logger logger = LoggerFactory.getLogger("gatehouse.errors");

	private static final String REPORTED_ATTRIBUTE = ServerErrorLog.class.getName();

	private static final String OBSERVATION_ATTRIBUTE = ServerHttpObservationFilter.class.getName() + ".observation";

	private ServerErrorLog() {
	}

	/**
	 * Report a failure that is being answered with this status, if it is the server's.
	 */
	static void answered(HttpServletRequest request, Throwable failure, int status) {
		if (status >= 500 && !(status == 503 && Causes.of(failure).stream().anyMatch(LibraryProblems::isRejection))) {
			report(request, failure, "with status " + status);
		}
		else {
			debug("A request was refused", failure);
		}
	}

	static void report(HttpServletRequest request, Throwable failure, String outcome) {
		if (request.getAttribute(REPORTED_ATTRIBUTE) == failure) {
			return;
		}
		request.setAttribute(REPORTED_ATTRIBUTE, failure);
		logger.error("{} failed {}", RequestTarget.of(request).toLogText(), outcome, failure);

		if (request.getAttribute(OBSERVATION_ATTRIBUTE) instanceof Observation observation) {
			observation.error(failure);
		}
		else {
			ServerHttpObservationFilter.findObservationContext(request)
				.ifPresent((context) -> context.setError(failure));
		}
	}

	static void debug(String message, Throwable failure) {
		logger.debug(message, failure);
	}

}
