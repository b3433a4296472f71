package dev.gatehouse.errors;

import java.util.Objects;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

import org.springframework.beans.factory.ObjectProvider;
import org.springframework.core.Ordered;
import org.springframework.http.converter.HttpMessageNotWritableException;
import org.springframework.web.ErrorResponse;
import org.springframework.web.HttpMediaTypeNotAcceptableException;
import org.springframework.web.servlet.HandlerExceptionResolver;
import org.springframework.web.servlet.HandlerInterceptor;
import org.springframework.web.servlet.ModelAndView;
import org.springframework.web.servlet.config.annotation.InterceptorRegistry;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;
import org.springframework.web.util.DisconnectedClientHelper;

import dev.gatehouse.internal.problem.AbandonedBodyRemover;
import dev.gatehouse.internal.problem.ErrorProgress;
import dev.gatehouse.internal.response.ResponseGate;
import dev.gatehouse.internal.response.ResponseProgress;

/**
 * Keeps a failure from looking like a success, ahead of any advice. Advice would append
 * its body to half a download, or send it under the download's headers.
 */
final class LateFailureResolver implements HandlerExceptionResolver, HandlerInterceptor, WebMvcConfigurer, Ordered {

	/** Holds the exception while the advice runs. */
	static final String FAILURE_ATTRIBUTE = LateFailureResolver.class.getName();

	private final ErrorResponder responder;

	private final ObjectProvider<HandlerExceptionResolver> resolvers;

	LateFailureResolver(ErrorResponder responder, ObjectProvider<HandlerExceptionResolver> resolvers) {
		this.responder = responder;
		this.resolvers = resolvers;
	}

	@Override
	public int getOrder() {
		return Ordered.HIGHEST_PRECEDENCE + 2;
	}

	@Override
	public void addInterceptors(InterceptorRegistry registry) {
		registry.addInterceptor(this).order(Ordered.LOWEST_PRECEDENCE);
	}

	/**
	 * A handler that has returned meant its close, even if its view now fails.
	 */
	@Override
	public void postHandle(HttpServletRequest request, HttpServletResponse response, Object handler,
			@Nullable ModelAndView view) {
		ResponseGate gate = ResponseGate.find(request);
		if (gate != null) {
			gate.progress().releaseClose();
		}
	}

	@Override
	public @Nullable ModelAndView resolveException(HttpServletRequest request, HttpServletResponse response,
			@Nullable Object handler, Exception failure) {
		request.setAttribute(FAILURE_ATTRIBUTE, failure);
		ResponseGate gate = ResponseGate.find(request);
		if (gate == null || !this.responder.appliesTo(request)) {
			return null;
		}
		ResponseProgress progress = gate.progress();
		if (failure instanceof HttpMessageNotWritableException
				|| failure instanceof HttpMediaTypeNotAcceptableException) {
			// The handler has returned here too, with a value on top of what it wrote.
			progress.releaseClose();
		}
		else if (progress.isCloseHeld()) {
			// At once, as the hold is short.
			ErrorProgress.reclaim(request, response);
		}
		boolean swallowed = DisconnectedClientHelper.isClientDisconnectedException(failure);
		if (progress.isWhole() && !swallowed && !ErrorProgress.isAnswered(request, response)) {
			// No advice can add to it, and one that takes the exception lets it stand.
			return null;
		}
		if (this.responder.settleLate(request, response, failure)) {
			return new ModelAndView();
		}
		if (!(failure instanceof ErrorResponse declared) || declared.getStatusCode().isError()) {
			AbandonedBodyRemover.removeHeaders(response);
		}
		return swallowed ? resolveOrAnswer(request, response, handler, failure) : null;
	}

	/**
	 * Spring takes any {@code EOFException} that comes out of an exception handler for a
	 * client that has left, and ends the request with an empty 200.
	 */
	private ModelAndView resolveOrAnswer(HttpServletRequest request, HttpServletResponse response,
			@Nullable Object handler, Exception failure) {
		int status = response.getStatus();
		ModelAndView result = this.resolvers.orderedStream()
			.dropWhile((resolver) -> resolver != this)
			.skip(1)
			.map((resolver) -> resolver.resolveException(request, response, handler, failure))
			.filter(Objects::nonNull)
			.findFirst()
			.orElseGet(ModelAndView::new);
		if (result.isEmpty() && !response.isCommitted() && response.getStatus() == status
				&& response.getContentType() == null) {
			this.responder.answer(request, response, this.responder.translate(failure, request), failure);
		}
		return result;
	}

}
