package dev.gatehouse.middleware;

import java.io.IOException;
import java.util.List;
import java.util.function.Supplier;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

import dev.gatehouse.ProblemException;
import dev.gatehouse.Stage;
import dev.gatehouse.internal.exchange.RequestTarget;
import dev.gatehouse.internal.problem.Problems;
import dev.gatehouse.internal.problem.StageRefusal;
import dev.gatehouse.internal.stage.PipelineStep;

/**
 * Answers a problem from middleware where the errors stage will not: ahead of it, where
 * it is off, and in report-only mode.
 */
record MiddlewareProblemSender(Problems problems, boolean reportOnly, Supplier<List<PipelineStep>> steps) {

	private static final Logger logger = LoggerFactory.getLogger(MiddlewareProblemSender.class);

	void answerOrRethrow(HttpServletRequest request, HttpServletResponse response, ProblemException problem, int order)
			throws IOException {
		for (PipelineStep step : this.steps.get()) {
			if (step.stage() == Stage.ERRORS && step.order() < order && !this.reportOnly
					&& step.info().explain(RequestTarget.of(request)) != null) {
				throw problem;
			}
		}
		Stage refusedBy = StageRefusal.stageOf(problem);
		if (refusedBy == null && problem.getStatusCode().is5xxServerError()) {
			logger.error("Middleware failed with {}", problem.getCode(), problem);
		}
		this.problems.send(request, response, problem, refusedBy);
	}

}
