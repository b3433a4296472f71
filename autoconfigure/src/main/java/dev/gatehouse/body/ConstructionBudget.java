package dev.gatehouse.body;

import java.util.function.Function;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import org.jspecify.annotations.Nullable;

import org.springframework.core.ResolvableType;
import org.springframework.http.HttpStatus;
import org.springframework.validation.DataBinder;

import dev.gatehouse.Stage;
import dev.gatehouse.internal.body.FormBinding;
import dev.gatehouse.internal.problem.StageRefusal;

/**
 * Bounds the binder's work on nested records. For each argument of each one it goes
 * through all the names, and Spring Framework 7.0 builds a map's value anew for each name
 * that leads into it, which is exponential in the depth. Every argument begins with a
 * look-up in the request, so those are counted.
 */
record ConstructionBudget(Function<HttpServletRequest, @Nullable BodyRules> rules) implements FormBinding {

	/** As in {@code tables[a][0].name}. Such a form is left to Spring, however large. */
	private static final int ORDINARY_STEPS = 3;

	/** A look-up costs this, and one more for each character of its path. */
	private static final int LOOK_UP = 64;

	/** Enough for a record of some forty components for each name. */
	private static final long PER_NAME = 10_000;

	/** A smaller form has the budget of one with this many names. */
	private static final int MIN_NAMES = 1000;

	@Override
	public HttpServletRequest view(HttpServletRequest request, ResolvableType target, DataBinder binder) {
		boolean nests = binder.getTarget() == null && NestedForms.mostSteps(request) > ORDINARY_STEPS;
		BodyRules rules = nests ? this.rules.apply(request) : null;
		if (rules == null) {
			return request;
		}
		return new CountingView(request,
				rules.isReportOnly() ? () -> NestedForms.recordRefusal(request, rules) : ConstructionBudget::refuse);
	}

	private static void refuse() {
		throw new StageRefusal(Stage.BODY, HttpStatus.BAD_REQUEST, "NESTING_TOO_DEEP",
				"The parameters' names lead to too many nested objects.");
	}

	/**
	 * Other views answer from copies, so this one must be next to the binder.
	 */
	@Override
	public int getOrder() {
		return LOWEST_PRECEDENCE;
	}

	private static final class CountingView extends HttpServletRequestWrapper {

		private final Runnable whenSpent;

		private long left;

		CountingView(HttpServletRequest request, Runnable whenSpent) {
			super(request);
			this.whenSpent = whenSpent;
			this.left = PER_NAME * Math.max(request.getParameterMap().size(), MIN_NAMES);
		}

		@Override
		public String @Nullable [] getParameterValues(String name) {
			if (this.left >= 0) {
				this.left -= LOOK_UP + name.length();
				if (this.left < 0) {
					this.whenSpent.run();
				}
			}
			return super.getParameterValues(name);
		}

	}

}
