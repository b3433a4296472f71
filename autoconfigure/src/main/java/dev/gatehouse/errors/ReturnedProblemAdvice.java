package dev.gatehouse.errors;

import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;

import org.springframework.beans.BeanUtils;
import org.springframework.core.MethodParameter;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatusCode;
import org.springframework.http.MediaType;
import org.springframework.http.ProblemDetail;
import org.springframework.http.converter.HttpMessageConverter;
import org.springframework.http.converter.json.AbstractJsonHttpMessageConverter;
import org.springframework.http.server.ServerHttpRequest;
import org.springframework.http.server.ServerHttpResponse;
import org.springframework.http.server.ServletServerHttpRequest;
import org.springframework.http.server.ServletServerHttpResponse;
import org.springframework.web.bind.annotation.ControllerAdvice;
import org.springframework.web.servlet.mvc.method.annotation.ResponseBodyAdvice;

import dev.gatehouse.ProblemException;
import dev.gatehouse.internal.problem.ApplicationJson;
import dev.gatehouse.internal.problem.ErrorProgress;
import dev.gatehouse.internal.problem.ProblemDescriber;
import dev.gatehouse.internal.problem.Problems;
import dev.gatehouse.internal.problem.StatusCodes;

/**
 * Gives the one shape to a {@link ProblemDetail} that a handler or another advice
 * returns.
 */
@ControllerAdvice
final class ReturnedProblemAdvice implements ResponseBodyAdvice<Object> {

	/** What {@code spring.mvc.problemdetails.enabled} registers. */
	static final String BOOT_ADVICE = "org.springframework.boot.webmvc.autoconfigure.ProblemDetailsExceptionHandler";

	private final ErrorResponder responder;

	private final Problems problems;

	private final ProblemDescriber describer;

	private final ApplicationJson json;

	ReturnedProblemAdvice(ErrorResponder responder, Problems problems, ProblemDescriber describer,
			ApplicationJson json) {
		this.responder = responder;
		this.problems = problems;
		this.describer = describer;
		this.json = json;
	}

	@Override
	public boolean supports(MethodParameter returnType, Class<? extends HttpMessageConverter<?>> converterType) {
		return true;
	}

	@Override
	public @Nullable Object beforeBodyWrite(@Nullable Object body, MethodParameter returnType, MediaType contentType,
			Class<? extends HttpMessageConverter<?>> converterType, ServerHttpRequest request,
			ServerHttpResponse response) {
		if (!(body instanceof ProblemDetail problem) || !StatusCodes.isError(problem.getStatus())
				|| !(request instanceof ServletServerHttpRequest servlet)) {
			return body;
		}
		int status = problem.getStatus();
		if (!this.responder.appliesTo(servlet.getServletRequest())) {
			this.responder.recordDifference(servlet.getServletRequest(), status, false);
			return body;
		}
		ProblemDetail complete = complete(problem, servlet.getServletRequest(),
				returnType.getContainingClass().getName().equals(BOOT_ADVICE));
		if (complete.getStatus() != status) {
			response.setStatusCode(HttpStatusCode.valueOf(complete.getStatus()));
		}
		if (Problems.isNavigation(servlet.getServletRequest()) && response instanceof ServletServerHttpResponse target
				&& !target.getServletResponse().isCommitted()) {
			// This hands the entity's headers on, so that Spring adds none afterwards.
			target.close();
			this.problems.show(servlet.getServletRequest(), target.getServletResponse(), complete, HttpHeaders.EMPTY,
					null);
			return null;
		}
		if (!AbstractJsonHttpMessageConverter.class.isAssignableFrom(converterType)) {
			return complete;
		}
		// Spring teaches only Jackson what a problem looks like.
		response.getHeaders().setContentType(MediaType.APPLICATION_PROBLEM_JSON);
		return this.json.flatten(complete);
	}

	private ProblemDetail complete(ProblemDetail problem, HttpServletRequest request, boolean fromBoot) {
		Throwable failure = (Throwable) request.getAttribute(LateFailureResolver.FAILURE_ATTRIBUTE);
		ProblemException ours = (failure != null) ? this.responder.translate(failure, request) : null;
		if (fromBoot && failure != null) {
			// Boot's advice quotes rejected values and logs nothing.
			ProblemDetail body = this.problems.describe(request, (ours != null) ? ours : StatusCodes.problem(500),
					failure);
			ErrorProgress.record(request, body, null);
			ServerErrorLog.answered(request, failure, body.getStatus());

			return body;
		}
		String code = (ours != null && ours.getStatusCode().value() == problem.getStatus()) ? ours.getCode()
				: StatusCodes.codeOf(problem.getStatus());
		ProblemDetail body = this.describer.describe(request, problem, ProblemDescriber.codeOf(problem, code), failure);
		ErrorProgress.record(request, body, null);
		if (body == problem && body.getProperties() != null) {
			// A subclass with a getter of the same name would write the member twice.
			body.getProperties()
				.keySet()
				.removeIf((name) -> BeanUtils.getPropertyDescriptor(body.getClass(), name) != null);
		}
		return body;
	}

}
