package dev.gatehouse.ratelimit;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;

import dev.gatehouse.ProblemException;
import dev.gatehouse.Stage;
import dev.gatehouse.internal.advice.Finding;
import dev.gatehouse.internal.advice.SettingsAdvisor;
import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.exchange.RequestTarget;
import dev.gatehouse.internal.problem.Problems;
import dev.gatehouse.ratelimit.QuotaChecker.Result;
import dev.gatehouse.ratelimit.RateLimitProperties.OnStoreFailure;

/**
 * Applies the policies of either stage to a request.
 */
final class RateLimiter {

	private static final String DEFAULT_LIMIT_TOPIC = "rate-limit.default";

	final Policies policies;

	final QuotaChecker checker;

	private final Problems problems;

	private final SettingsAdvisor advice;

	RateLimiter(Policies policies, QuotaChecker checker, Problems problems, SettingsAdvisor advice) {
		this.policies = policies;
		this.checker = checker;
		this.problems = problems;
		this.advice = advice;
		policies.handlers.onWrongGuess(
				(request, response, guessed, actual) -> actual == null || applyLate(request, response, actual));
	}

	/**
	 * Whether a failed store refuses requests where this mode applies.
	 */
	boolean deniesInOutage(OnStoreFailure mode) {
		return mode == OnStoreFailure.DENY && this.checker.canFail() && !this.advice.isReportOnly();
	}

	void filter(Stage stage, HttpServletRequest request, HttpServletResponse response, FilterChain chain)
			throws IOException, ServletException {
		Exchange exchange = Exchange.of(request);
		RequestTarget target = exchange.getTarget().withMethod(request.getMethod());
		boolean second = stage == Stage.USER_RATE_LIMIT;
		// A method override between the stages must not lead past that method's policies.
		boolean overridden = second && target != exchange.getTarget();
		if (second && !overridden && !this.policies.anyNeedsUser()) {
			chain.doFilter(request, response);
			return;
		}
		HandlerPolicies handler = this.policies.handlers.get(request);
		List<Policy> due = new ArrayList<>(2);
		for (PolicySet set : this.policies.holding.all(target)) {
			for (Policy policy : set.index().all(target)) {
				if ((overridden || policy.keys().needsUser() == second) && this.policies.covers(policy, target)) {
					due.add(policy);
				}
			}
			if (handler != null) {
				handler.under(set).filter((policy) -> second || !policy.keys().needsUser()).forEach(due::add);
			}
		}
		List<PolicyCheck> reservations = admit(due, stage, target, exchange, request, response);
		if (reservations != null) {
			chain.doFilter(request, response);
			if (!reservations.isEmpty() && !request.isAsyncStarted()) {
				// Sooner than completion, which the client's next request can overtake.
				this.checker.settle(reservations, response.getStatus(), false);
			}
		}
	}

	/**
	 * Apply the annotations of a handler that the filters did not expect.
	 */
	private boolean applyLate(HttpServletRequest request, HttpServletResponse response, HandlerPolicies handler)
			throws IOException {
		List<Policy> due = this.policies.holding.all(request).stream().flatMap(handler::under).toList();
		return admit(due, Stage.USER_RATE_LIMIT, RequestTarget.of(request), Exchange.of(request), request,
				response) != null;
	}

	/**
	 * Decide the policies that have not seen the request yet.
	 * @return checks to settle once the status is known, or {@code null} if the request
	 * has been answered
	 */
	private @Nullable List<PolicyCheck> admit(List<Policy> due, Stage stage, RequestTarget target, Exchange exchange,
			HttpServletRequest request, HttpServletResponse response) throws IOException {
		RequestQuotas quotas = RequestQuotas.of(request);
		List<PolicyCheck> checks = new ArrayList<>(due.size());
		boolean reserves = false;
		for (Policy policy : due) {
			QuotaCharge charge = (quotas.includes(policy) || policy.isExempt(request)) ? null
					: policy.chargeFor(request);
			if (charge != null) {
				PolicyCheck check = new PolicyCheck(policy, charge, this.advice.isReportOnly() && charge.enforced());
				checks.add(check);
				quotas.checks.add(check);
				reserves |= check.isReservation();
			}
		}
		if (checks.isEmpty()) {
			return List.of();
		}
		Result result = this.checker.decide(checks, quotas, (policy) -> this.policies.onStoreFailure(policy, target));
		// A handler that forwarded the request has done its work, so its charges stand.
		if (result != Result.ADMITTED && request.getDispatcherType() == DispatcherType.REQUEST) {
			this.checker.refund(quotas);
		}
		this.policies.headersFor(target).write(quotas.checks, exchange.getHeaders());
		if (result != Result.ADMITTED || this.advice.isReportOnly()) {
			checks.forEach((check) -> advise(check, exchange));
		}
		if (result != Result.ADMITTED) {
			this.problems.send(request, response, (result == Result.REFUSED) ? refusal(checks) : outage(), stage);
			return null;
		}
		if (!reserves) {
			return List.of();
		}
		exchange.onComplete((outcome) -> this.checker.settle(checks, outcome.status(), outcome.aborted()));
		return checks;
	}

	private void advise(PolicyCheck check, Exchange exchange) {
		Policy policy = check.policy;
		String property = (check.limit == policy.limit()) ? policy.limitProperty() : null;
		if (check.isMeasuredExcess()) {
			String reason = "A client went over the rate limit '" + policy.name() + "'";
			this.advice.record(exchange,
					(property != null) ? new Finding(reason + ".", property, check.used(), false, false)
							: Finding.note(reason + ", which @RateLimit or a RateLimitResolver sets."));
		}
		else if (check.isViolated() && policy.rule().limit() == null && property != null
				&& !this.advice.hasWarned(DEFAULT_LIMIT_TOPIC)) {
			this.advice.warnOnce(DEFAULT_LIMIT_TOPIC,
					"A client was refused by the built-in rate limit of " + policy.limit() + " requests. Behind a "
							+ "proxy all clients look alike until gatehouse.proxy.trusted is set. To allow more:",
					Map.of(property, 10 * policy.limit()));
		}
	}

	private static ProblemException refusal(List<PolicyCheck> checks) {
		long seconds = Objects.requireNonNull(PolicyCheck.tightest(checks)).resetSeconds();
		List<String> violated = checks.stream()
			.filter(PolicyCheck::isViolated)
			.map((check) -> check.policy.name())
			.distinct()
			.toList();
		return new ProblemException(HttpStatus.TOO_MANY_REQUESTS, "RATE_LIMITED",
				"Too many requests. Try again in " + seconds + ((seconds == 1) ? " second." : " seconds."))
			.with("violated-policies", violated)
			.withHeader(HttpHeaders.RETRY_AFTER, Long.toString(seconds));
	}

	private static ProblemException outage() {
		return new ProblemException(HttpStatus.SERVICE_UNAVAILABLE, "RATE_LIMIT_UNAVAILABLE",
				"The request's quota cannot be checked at the moment.")
			.withHeader(HttpHeaders.RETRY_AFTER, "5");
	}

}
