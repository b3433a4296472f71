package dev.gatehouse.internal.body;

import java.io.IOException;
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

import dev.gatehouse.ProblemException;
import dev.gatehouse.Stage;
import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.problem.ErrorProgress;
import dev.gatehouse.internal.problem.Problems;
import dev.gatehouse.internal.problem.StageRefusal;
import dev.gatehouse.internal.server.ServerInput;

/**
 * Sends the refusal of a body. That takes more than any other refusal, because the client
 * may still be sending and the server may have seen a read fail, so this resolver goes
 * ahead of the general one.
 */
public final class BodyRefusals implements HandlerExceptionResolver, Ordered {

	private final Problems problems;

	BodyRefusals(Problems problems) {
		this.problems = problems;
	}

	void answerFailedRead(ServletRequest request, ServletResponse response, FilterChain chain)
			throws IOException, ServletException {
		if (request.getAttribute(RequestDispatcher.ERROR_EXCEPTION) instanceof ProblemException problem
				&& find(request, problem) == problem) {
			send((HttpServletRequest) request, (HttpServletResponse) response, problem);
		}
		else {
			chain.doFilter(request, response);
		}
	}

	void send(HttpServletRequest request, HttpServletResponse response, ProblemException refusal) throws IOException {
		if (response.isCommitted() && request.getDispatcherType() != DispatcherType.ERROR
				&& request.getAttribute(RequestDispatcher.ERROR_EXCEPTION) != null) {
			// After a failed read Tomcat keeps the response for an error dispatch.
			request.setAttribute(RequestDispatcher.ERROR_EXCEPTION, refusal);
			return;
		}
		GuardedContent content = GuardedContent.find(request);
		if (!response.isCommitted() && ServerBodySource.mayHaveBody((content != null) ? content.request : request)) {
			ServerInput.of(request).linger(request, response);
		}
		this.problems.send(request, response, refusal,
				Objects.requireNonNullElse(StageRefusal.stageOf(refusal), Stage.BODY));
	}

	/**
	 * Answer a read listener's failure, or at least keep the request from ending as a
	 * success. Thrown at the server, a refusal would close the connection unanswered.
	 */
	void answerFailedListener(GuardedContent content, Exception failure) throws IOException {
		HttpServletResponse response = content.response;
		ProblemException refusal = (failure instanceof ProblemException problem) ? problem
				: content.explanationOf(failure);
		if (refusal != null) {
			send(content.request, response, refusal);
			response.flushBuffer();
		}
		else if (!response.isCommitted()) {
			response.setStatus((failure instanceof IOException) ? HttpServletResponse.SC_BAD_REQUEST
					: HttpServletResponse.SC_INTERNAL_SERVER_ERROR);
		}
		else if (!ErrorProgress.isAnswered(content.request, response)) {
			Exchange.of(content.request).abort(failure);
		}
	}

	@Override
	public @Nullable ModelAndView resolveException(HttpServletRequest request, HttpServletResponse response,
			@Nullable Object handler, Exception failure) {
		ProblemException refusal = find(request, failure);
		if (refusal == null) {
			return null;
		}
		try {
			send(request, response, refusal);
		}
		catch (IOException ex) {
			ErrorProgress.markAborted(request);
		}
		return new ModelAndView();
	}

	@Override
	public int getOrder() {
		return Ordered.HIGHEST_PRECEDENCE;
	}

	static @Nullable ProblemException find(ServletRequest request, Throwable failure) {
		ProblemException refusal = StageRefusal.find(failure);
		if (refusal != null) {
			Stage stage = StageRefusal.stageOf(refusal);
			return (stage == Stage.BODY || stage == Stage.UPLOAD) ? refusal : null;
		}
		GuardedContent content = GuardedContent.find(request);
		return (content != null) ? content.explanationOf(failure) : null;
	}

}
