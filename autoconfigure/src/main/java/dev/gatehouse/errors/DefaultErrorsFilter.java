package dev.gatehouse.errors;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.FilterChain;
import jakarta.servlet.RequestDispatcher;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpHeaders;

import dev.gatehouse.Stage;
import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.exchange.RequestTarget;
import dev.gatehouse.internal.problem.Causes;
import dev.gatehouse.internal.problem.ErrorProgress;
import dev.gatehouse.internal.problem.Problems;
import dev.gatehouse.internal.problem.StatusCodes;
import dev.gatehouse.internal.response.ResponseGate;
import dev.gatehouse.internal.server.ServerFailures;
import dev.gatehouse.internal.stage.StageInfo;

final class DefaultErrorsFilter implements ErrorsFilter, StageInfo {

	private static final String RESPONSE_ATTRIBUTE = DefaultErrorsFilter.class.getName();

	private final ErrorResponder responder;

	private final Problems problems;

	private final boolean handlesTrace;

	DefaultErrorsFilter(ErrorResponder responder, Problems problems, boolean handlesTrace) {
		this.responder = responder;
		this.problems = problems;
		this.handlesTrace = handlesTrace;
	}

	@Override
	public void doFilter(ServletRequest servletRequest, ServletResponse servletResponse, FilterChain chain)
			throws IOException, ServletException {
		HttpServletRequest request = (HttpServletRequest) servletRequest;
		HttpServletResponse response = (HttpServletResponse) servletResponse;
		if (!this.responder.appliesTo(request)) {
			observe(request, response, chain);
			return;
		}
		DispatcherType dispatch = request.getDispatcherType();
		if (dispatch == DispatcherType.ERROR && answerErrorDispatch(request, response)) {
			return;
		}
		if (dispatch == DispatcherType.REQUEST && !this.handlesTrace && "TRACE".equals(request.getMethod())
				&& ServerFailures.of(request).allowsTrace()) {
			this.problems.send(request, response, StatusCodes.problem(405)
				.withHeader(HttpHeaders.ALLOW, "GET, HEAD, POST, PUT, PATCH, DELETE, OPTIONS"), Stage.ERRORS);
			return;
		}
		ResponseGate gate = ResponseGate.find(request);
		if (gate != null && dispatch == DispatcherType.REQUEST) {
			gate.takeErrors((status, message) -> StatusCodes.isError(status) && !ErrorProgress.isLeftToPage(request)
					&& this.responder.answerStatus(request, gate, status, message, null, true));
		}
		try {
			chain.doFilter(request, response);
			if (dispatch == DispatcherType.REQUEST && request.isAsyncStarted()) {
				request.setAttribute(RESPONSE_ATTRIBUTE, response);
			}
		}
		catch (BrokenResponseException ex) {
			throw ex;
		}
		catch (Throwable ex) {
			this.responder.handle(request, ErrorProgress.unwound(response, request.getAttribute(RESPONSE_ATTRIBUTE)),

					unwrap(ex));

			completeAsync(request);
		}
	}

	/**
	 * Leave errors to Spring Boot, and note them for the advice. MockMvc has no error
	 * dispatch, and a server's own errors have no other.
	 */
	private void observe(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
			throws IOException, ServletException {
		if (request.getAttribute(RequestDispatcher.ERROR_STATUS_CODE) instanceof Integer status) {
			this.responder.recordDifference(request, status, true);
		}
		ResponseGate gate = ResponseGate.find(request);
		boolean mock = gate != null && !Exchange.of(request).isCompletedByServer();
		int status = HttpServletResponse.SC_INTERNAL_SERVER_ERROR;
		try {
			chain.doFilter(request, response);
			status = (gate != null && gate.progress().awaitsErrorPage()) ? response.getStatus() : 0;
		}
		finally {
			if (mock) {
				this.responder.recordDifference(request, status, true);
			}
		}
	}

	/**
	 * Answer what reached the server without passing this filter.
	 */
	private boolean answerErrorDispatch(HttpServletRequest request, HttpServletResponse response) {
		if (ErrorProgress.isLeftToPage(request)
				|| !(request.getAttribute(RequestDispatcher.ERROR_STATUS_CODE) instanceof Integer status)) {
			return false;
		}
		if (response.isCommitted()) {
			return true;
		}
		return StatusCodes.isError(status) && this.responder.answerStatus(request, response, status,
				(String) request.getAttribute(RequestDispatcher.ERROR_MESSAGE),
				(Throwable) request.getAttribute(RequestDispatcher.ERROR_EXCEPTION), true);
	}

	private static Throwable unwrap(Throwable failure) {
		return Causes.of(failure)
			.stream()
			.filter((link) -> link.getClass() != ServletException.class)
			.findFirst()
			.orElse(failure);
	}

	/**
	 * The server does this for an exception that reaches it.
	 */
	private static void completeAsync(HttpServletRequest request) {
		try {
			if (request.isAsyncStarted()) {
				request.getAsyncContext().complete();
			}
		}
		catch (IllegalStateException ex) {
			ServerErrorLog.debug("Another thread ended the request first", ex);
		}
	}

	@Override
	public String summary() {
		ErrorPolicy global = this.responder.policies().getGlobal();
		int mappings = (global != null) ? global.mappingCount() : 0;
		return (mappings == 0) ? "" : mappings + ((mappings == 1) ? " mapping" : " mappings");
	}

	@Override
	public List<String> warnings() {
		return this.responder.policies()
			.values()
			.stream()
			.flatMap((policy) -> Stream.ofNullable(policy.warning()))
			.distinct()
			.toList();
	}

	@Override
	public @Nullable Map<String, Object> explain(RequestTarget target) {
		return this.responder.policies().explain(target, ErrorPolicy::describe);
	}

}
