package dev.gatehouse.errors;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

import org.springframework.core.Ordered;
import org.springframework.web.servlet.HandlerExceptionResolver;
import org.springframework.web.servlet.ModelAndView;

import dev.gatehouse.internal.exchange.Exchange;

/**
 * Takes failures that can no longer be answered ahead of any advice, which would append
 * its body to half a download and end the response as if it were whole.
 */
final class LateFailureResolver implements HandlerExceptionResolver, Ordered {

	/** Holds the exception while the advice runs. */
	static final String FAILURE_ATTRIBUTE = LateFailureResolver.class.getName();

	private final ErrorResponder responder;

	LateFailureResolver(ErrorResponder responder) {
		this.responder = responder;
	}

	@Override
	public int getOrder() {
		return Ordered.HIGHEST_PRECEDENCE + 2;
	}

	@Override
	public @Nullable ModelAndView resolveException(HttpServletRequest request, HttpServletResponse response,
			@Nullable Object handler, Exception ex) {
		request.setAttribute(FAILURE_ATTRIBUTE, ex);
		return (Exchange.find(request) != null && this.responder.appliesTo(request)
				&& this.responder.settleLate(request, response, ex)) ? new ModelAndView() : null;
	}

}
