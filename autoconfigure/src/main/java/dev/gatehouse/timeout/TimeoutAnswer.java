package dev.gatehouse.timeout;

import java.io.IOException;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;

import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;

import dev.gatehouse.ProblemException;
import dev.gatehouse.Stage;
import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.problem.ErrorProgress;
import dev.gatehouse.internal.problem.Problems;
import dev.gatehouse.internal.response.ResponseGate;
import dev.gatehouse.internal.response.ResponseLock;

/**
 * What the client gets once the deadline has passed, sent at most once.
 */
final class TimeoutAnswer {

	private static final Logger logger = LoggerFactory.getLogger(TimeoutAnswer.class);

	private static final String CODE = "HANDLER_TIMEOUT";

	private final HttpServletRequest request;

	private final ResponseGate gate;

	/** As the filters further out have wrapped it. */
	private ServletResponse outer;

	private final Exchange exchange;

	private final Problems problems;

	/** The request's thread passes here last, so nothing is recycled while it is held. */
	private final Lock lock = new ReentrantLock();

	private boolean sent;

	private boolean leftToRequest;

	TimeoutAnswer(HttpServletRequest request, ServletResponse response, Problems problems) {
		this.request = request;
		this.gate = ResponseGate.of(request);
		this.outer = response;
		this.exchange = Exchange.of(request);
		this.problems = problems;
	}

	/**
	 * Prepare for an answer from another thread.
	 */
	void share() {
		this.gate.lock().share();
		// Stages further in set their headers past the gate.
		this.exchange.getHeaders().shareUnder(this.lock);
	}

	/**
	 * Wait for another thread that is writing, and let no other begin.
	 */
	void leaveToRequest() {
		this.lock.lock();
		this.leftToRequest = true;
		this.lock.unlock();
	}

	/**
	 * Answer on the request's own thread, which keeps the response from then on.
	 */
	void send(Verdict verdict, TimeLimit limit, ServletResponse response) throws IOException {
		leaveToRequest();
		this.outer = ErrorProgress.unwound(response, this.outer);
		this.gate.lock().takeOver();
		if (!this.sent) {
			deliver(verdict, limit, false);
		}
	}

	/**
	 * Answer on this thread, if the request has not come back.
	 */
	void sendInstead(Verdict verdict, TimeLimit limit) {
		instead(() -> {
			this.gate.lock().takeOver();
			deliver(verdict, limit, true);
		});
	}

	/**
	 * Send a response that is finished but still in the server's hands.
	 */
	void push() {
		instead(() -> this.gate.progress().push());
	}

	private void instead(ResponseLock.Action<IOException> work) {
		this.lock.lock();
		try {
			if (!this.leftToRequest && !this.exchange.isComplete()) {
				work.run();
			}
		}
		catch (IOException ex) {
			logger.debug("The client left before its answer was sent", ex);
		}
		catch (RuntimeException ex) {
			logger.warn("Could not answer for a handler that is past its deadline", ex);
		}
		finally {
			this.gate.lock().handBack();
			this.lock.unlock();
		}
	}

	private void deliver(Verdict verdict, TimeLimit limit, boolean stuck) throws IOException {
		ProblemException problem = new ProblemException(HttpStatus.SERVICE_UNAVAILABLE, CODE,
				"The request was not handled within " + limit.text() + ".");
		if (stuck && verdict == Verdict.STAND) {
			this.gate.progress().push();
		}
		// Tomcat keeps an error, or what follows a forward, until the dispatch is over.
		boolean replace = verdict == Verdict.REFUSE || (stuck && verdict == Verdict.STAND);
		if (replace && (!this.gate.isCommitted() || this.exchange.getServer().reopen())) {
			refuse(problem, stuck);
		}
		else if (verdict != Verdict.END) {
			this.exchange.recordError(CODE, Stage.TIMEOUT);
			if (verdict == Verdict.STAND && !(stuck && this.gate.progress().awaitsErrorPage())) {
				reportLateWork(limit);
			}
			else if (!this.exchange.abort(problem)) {
				throw new IOException("The deadline passed after the response had begun", problem);
			}
		}
		else if (stuck) {
			this.gate.progress().closeOutput();
		}
		this.sent = true;
	}

	private void reportLateWork(TimeLimit limit) {
		logger.warn(
				"{} was still at work after its response was sent and its deadline of {} had passed. It was {}, and may be unfinished. Request ID: {}",
				this.exchange.getTarget().toLogText(), limit.text(), limit.interrupts() ? "interrupted" : "cancelled",
				this.exchange.getRequestId());
	}

	private void refuse(ProblemException problem, boolean stuck) {
		try {
			if (!stuck) {
				this.problems.send(this.request, (HttpServletResponse) this.outer, problem, Stage.TIMEOUT);
				return;
			}
			if (this.request.getProtocol().startsWith("HTTP/1")) {
				// A further request on this connection would wait for the same thread.
				this.gate.setHeader(HttpHeaders.CONNECTION, "close");
			}
			this.problems.write(this.request, this.gate, this.problems.describe(this.request, problem, problem),
					problem.getHeaders(), Stage.TIMEOUT);
			this.gate.flushBuffer();
			this.gate.progress().closeOutput();
		}
		catch (IOException ex) {
			this.exchange.markAborted();
		}
	}

	enum Verdict {

		/** Nothing has been sent, so a 503 can be. */
		REFUSE,

		/** Part has been sent, and must not pass for the whole. */
		CUT,

		/** An event stream, which may end after any event. */
		END,

		/** All has been sent. */
		STAND

	}

}
