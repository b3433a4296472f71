package dev.gatehouse.internal.body;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.FilterChain;
import jakarta.servlet.RequestDispatcher;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

import org.springframework.core.Ordered;
import org.springframework.web.servlet.HandlerExceptionResolver;
import org.springframework.web.servlet.ModelAndView;
import org.springframework.web.util.WebUtils;

import dev.gatehouse.ProblemException;
import dev.gatehouse.Stage;
import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.problem.Problems;

/**
 * Answers the refusals that come out of a request's stream or parameters, however a
 * parser has wrapped them, and whether or not the errors stage is on. It goes ahead of
 * controller advice so that a chunked body is refused just as a declared one is.
 */
public final class Refusals implements HandlerExceptionResolver, Ordered {

	private final Problems problems;

	private final ServerInput server;

	Refusals(Problems problems, ServerInput server) {
		this.problems = problems;
		this.server = server;
	}

	ServerInput server() {
		return this.server;
	}

	/**
	 * Run the rest of the chain, and answer a refusal that escapes from it.
	 */
	public void proceed(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
			throws IOException, ServletException {
		try {
			chain.doFilter(request, response);
		}
		catch (IOException | ServletException | RuntimeException ex) {
			ProblemException refusal = find(ex);
			if (refusal == null) {
				throw ex;
			}
			send(request, response, refusal);
		}
	}

	/**
	 * Handle an async or error dispatch.
	 */
	@SuppressWarnings("unchecked")
	public void resume(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
			throws IOException, ServletException {
		if (request.getDispatcherType() == DispatcherType.ERROR
				&& request.getAttribute(ContentRequest.PARAMETERS_ATTRIBUTE) instanceof Map<?, ?> fields
				&& WebUtils.getNativeRequest(request, ContentRequest.class) == null) {
			request = new ErrorPageRequest(request, response, this, (Map<String, List<String>>) fields);
		}
		proceed(request, response, chain);
	}

	void answerFailedRead(ServletRequest request, ServletResponse response, FilterChain chain)
			throws IOException, ServletException {
		if (request.getAttribute(RequestDispatcher.ERROR_EXCEPTION) instanceof ProblemException problem
				&& find(problem) == problem) {
			send((HttpServletRequest) request, (HttpServletResponse) response, problem);
		}
		else {
			chain.doFilter(request, response);
		}
	}

	public void send(HttpServletRequest request, HttpServletResponse response, ProblemException refusal)
			throws IOException {
		if (response.isCommitted() && request.getDispatcherType() != DispatcherType.ERROR
				&& request.getAttribute(RequestDispatcher.ERROR_EXCEPTION) != null) {
			// After a failed read Tomcat keeps the response for an error dispatch.
			request.setAttribute(RequestDispatcher.ERROR_EXCEPTION, refusal);
			return;
		}
		if (!response.isCommitted()) {
			this.server.linger(request, response);
		}
		this.problems.send(request, response, refusal,
				Objects.requireNonNullElse(Problems.stageOf(refusal), Stage.BODY));
	}

	@Override
	public @Nullable ModelAndView resolveException(HttpServletRequest request, HttpServletResponse response,
			@Nullable Object handler, Exception failure) {
		ProblemException refusal = find(failure);
		if (refusal == null) {
			return null;
		}
		try {
			send(request, response, refusal);
		}
		catch (IOException ex) {
			Exchange.of(request).markAborted();
		}
		return new ModelAndView();
	}

	@Override
	public int getOrder() {
		return Ordered.HIGHEST_PRECEDENCE;
	}

	private static @Nullable ProblemException find(Throwable failure) {
		ProblemException refusal = Problems.refusalIn(failure);
		Stage stage = (refusal != null) ? Problems.stageOf(refusal) : null;
		return (stage == Stage.BODY || stage == Stage.UPLOAD) ? refusal : null;
	}

}
