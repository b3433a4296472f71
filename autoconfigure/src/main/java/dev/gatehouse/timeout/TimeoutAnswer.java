package dev.gatehouse.timeout;

import java.io.IOException;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.ProblemDetail;

import dev.gatehouse.ProblemException;
import dev.gatehouse.Stage;
import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.problem.Problems;

/**
 * What the client gets once the deadline has passed, sent at most once.
 */
final class TimeoutAnswer {

	private static final Logger logger = LoggerFactory.getLogger(TimeoutAnswer.class);

	private final HttpServletRequest request;

	private final HttpServletResponse response;

	private final Exchange exchange;

	private final TimeLimit limit;

	private final Problems problems;

	/** The request's thread passes here last, so nothing is recycled while it is held. */
	private final Lock lock = new ReentrantLock();

	private boolean sent;

	private @Nullable ProblemDetail body;

	TimeoutAnswer(HttpServletRequest request, ResponseGate gate, TimeLimit limit, Problems problems) {
		this.request = request;
		this.response = (HttpServletResponse) gate.getResponse();
		this.exchange = Exchange.of(request);
		this.limit = limit;
		this.problems = problems;
		// Stages further in set their headers past the gate.
		this.exchange.getHeaders().shareUnder(this.lock);
	}

	/**
	 * Answer on the request's own thread.
	 */
	void send(Verdict verdict) throws IOException {
		this.lock.lock();
		try {
			if (!this.sent) {
				deliver(verdict, false);
			}
			else if (this.body != null) {
				// A filter further in may have noted an error that nobody was sent.
				Problems.record(this.request, this.body, Stage.TIMEOUT);
			}
		}
		finally {
			this.lock.unlock();
		}
	}

	/**
	 * Answer on this thread, if the request's own is still in the handler.
	 */
	void sendInstead(Verdict verdict, BooleanSupplier stuck) {
		this.lock.lock();
		try {
			if (!this.sent && stuck.getAsBoolean()) {
				deliver(verdict, true);
			}
		}
		catch (IOException | RuntimeException ex) {
			logger.warn("Could not answer for a handler that is past its deadline", ex);
			this.sent = false;
		}
		finally {
			this.lock.unlock();
		}
	}

	private void deliver(Verdict verdict, boolean stuck) throws IOException {
		this.sent = true;
		if (verdict == Verdict.END) {
			return;
		}
		ProblemException problem = new ProblemException(HttpStatus.SERVICE_UNAVAILABLE, "HANDLER_TIMEOUT",
				"The request was not handled within " + this.limit.text() + ".");
		if (verdict == Verdict.REFUSE && !this.response.isCommitted()) {
			refuse(problem, stuck);
		}
		else {
			this.body = problem.getBody();
			Problems.record(this.request, this.body, Stage.TIMEOUT);
			if (!this.exchange.abort(problem)) {
				throw new IOException("The deadline passed after the response had begun", problem);
			}
		}
	}

	private void refuse(ProblemException problem, boolean stuck) {
		try {
			if (stuck && this.request.getProtocol().startsWith("HTTP/1")) {
				// A further request on this connection would wait for the same thread.
				this.response.setHeader(HttpHeaders.CONNECTION, "close");
			}
			this.body = this.problems.describe(this.request, problem, problem);
			this.problems.write(this.request, this.response, this.body, problem.getHeaders(), Stage.TIMEOUT);
			if (stuck) {
				this.response.flushBuffer();
				endOutput();
			}
		}
		catch (IOException ex) {
			this.exchange.markAborted();
		}
	}

	private void endOutput() throws IOException {
		try {
			this.response.getOutputStream().close();
		}
		catch (IllegalStateException ex) {
			this.response.getWriter().close();
		}
	}

	enum Verdict {

		/** Nothing has been sent, so a 503 can be. */
		REFUSE,

		/** Part has been sent, and must not pass for the whole. */
		CUT,

		/** What has been sent can stand. */
		END

	}

}
