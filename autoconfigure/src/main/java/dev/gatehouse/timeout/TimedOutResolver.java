package dev.gatehouse.timeout;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

import org.springframework.core.Ordered;
import org.springframework.web.servlet.HandlerExceptionResolver;
import org.springframework.web.servlet.ModelAndView;

/**
 * Takes what a handler throws after its deadline, usually the interrupt, ahead of any
 * advice. The answer is settled, and it is no new failure to report.
 */
final class TimedOutResolver implements HandlerExceptionResolver, Ordered {

	private static final Logger logger = LoggerFactory.getLogger(TimedOutResolver.class);

	@Override
	public int getOrder() {
		return Ordered.HIGHEST_PRECEDENCE;
	}

	@Override
	public @Nullable ModelAndView resolveException(HttpServletRequest request, HttpServletResponse response,
			@Nullable Object handler, Exception ex) {
		Deadline deadline = Deadline.find(request);
		if (deadline == null || !deadline.hasPassed()) {
			return null;
		}
		logger.debug("A handler failed after its deadline", ex);
		return new ModelAndView();
	}

}
