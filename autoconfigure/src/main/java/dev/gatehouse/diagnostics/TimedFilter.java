package dev.gatehouse.diagnostics;

import java.io.IOException;

import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.FilterConfig;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import org.jspecify.annotations.Nullable;

import dev.gatehouse.internal.stage.PipelineStep;

/**
 * Charges the time in a filter, but not in the rest of the chain, to a step.
 *
 * @param step the step to charge
 * @param delegate the filter
 */
record TimedFilter(PipelineStep step, Filter delegate) implements Filter {

	/**
	 * A filter that charges all that follows it to a step, or to the application. A pair
	 * of these times a filter that is not ours to wrap.
	 */
	static Filter from(@Nullable PipelineStep step) {
		return (request, response, chain) -> {
			if (request.getAttribute(StepTimings.ATTRIBUTE) instanceof StepTimings timings) {
				charge(timings, step, request, response, chain);
			}
			else {
				chain.doFilter(request, response);
			}
		};
	}

	@Override
	public void doFilter(ServletRequest request, ServletResponse response, FilterChain chain)
			throws IOException, ServletException {
		if (!(request.getAttribute(StepTimings.ATTRIBUTE) instanceof StepTimings timings)) {
			this.delegate.doFilter(request, response, chain);
			return;
		}
		PipelineStep outer = timings.switchTo(this.step);
		try {
			this.delegate.doFilter(request, response,
					(nextRequest, nextResponse) -> charge(timings, outer, nextRequest, nextResponse, chain));
		}
		finally {
			timings.switchTo(outer);
		}
	}

	private static void charge(StepTimings timings, @Nullable PipelineStep step, ServletRequest request,
			ServletResponse response, FilterChain chain) throws IOException, ServletException {
		PipelineStep previous = timings.switchTo(step);
		try {
			chain.doFilter(request, response);
		}
		finally {
			timings.switchTo(previous);
		}
	}

	@Override
	public void init(FilterConfig config) throws ServletException {
		this.delegate.init(config);
	}

	@Override
	public void destroy() {
		this.delegate.destroy();
	}

}
