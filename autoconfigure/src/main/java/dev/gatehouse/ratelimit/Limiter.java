package dev.gatehouse.ratelimit;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;

import dev.gatehouse.ProblemException;
import dev.gatehouse.Stage;
import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.exchange.RequestTarget;
import dev.gatehouse.internal.problem.Problems;
import dev.gatehouse.ratelimit.Ledger.Result;
import dev.gatehouse.ratelimit.RateLimitStore.Charge;

/**
 * Applies the policies of either stage to a request.
 */
final class Limiter {

	private final Policies policies;

	private final Ledger ledger;

	private final DecisionCounts counts;

	private final Problems problems;

	Limiter(Policies policies, Ledger ledger, DecisionCounts counts, Problems problems) {
		this.policies = policies;
		this.ledger = ledger;
		this.counts = counts;
		this.problems = problems;
	}

	Policies policies() {
		return this.policies;
	}

	Ledger ledger() {
		return this.ledger;
	}

	DecisionCounts counts() {
		return this.counts;
	}

	void filter(Stage stage, HttpServletRequest request, HttpServletResponse response, FilterChain chain)
			throws IOException, ServletException {
		Exchange exchange = Exchange.of(request);
		RequestTarget target = exchange.getTarget().withMethod(request.getMethod());
		boolean late = stage == Stage.USER_RATE_LIMIT;
		// A method override between the stages must not lead past that method's policies.
		boolean overridden = late && target != exchange.getTarget();
		PolicySet set = (!late || overridden || this.policies.anyNeedsUser()) ? this.policies.sets().get(target) : null;
		Admission earlier = (late && set != null) ? Admission.find(request) : null;
		List<Claim> claims = (set != null) ? claims(request, target, set, late, overridden, earlier) : List.of();
		if (set == null || claims.isEmpty()) {
			chain.doFilter(request, response);
			return;
		}
		Admission admission = (earlier != null) ? earlier : Admission.open(request);
		admission.add(claims);
		Result result = this.ledger.decide(claims, set, admission);
		if (result != Result.ADMITTED) {
			this.ledger.refund(admission);
		}
		set.headers().write(admission.claims(), exchange.getHeaders(), earlier != null);
		if (result == Result.ADMITTED) {
			proceed(claims, exchange, request, response, chain);
		}
		else {
			this.problems.send(request, response, (result == Result.REFUSED) ? refusal(claims) : outage(), stage);
		}
	}

	private List<Claim> claims(HttpServletRequest request, RequestTarget target, PolicySet set, boolean late,
			boolean overridden, @Nullable Admission earlier) {
		List<Claim> claims = new ArrayList<>(2);
		for (Policy policy : this.policies.matching(set, target, request)) {
			boolean due = overridden ? (earlier == null || !earlier.includes(policy))
					: policy.keys().needsUser() == late;
			Charge charge = (due && !policy.isExempt(request)) ? policy.chargeFor(request) : null;
			if (charge != null) {
				claims.add(new Claim(policy, charge));
			}
		}
		return claims;
	}

	private void proceed(List<Claim> claims, Exchange exchange, HttpServletRequest request,
			HttpServletResponse response, FilterChain chain) throws IOException, ServletException {
		boolean reserved = false;
		for (Claim claim : claims) {
			reserved |= claim.isReservation();
		}
		if (reserved) {
			exchange.onComplete((outcome) -> this.ledger.settle(claims, outcome.status(), outcome.aborted()));
		}
		chain.doFilter(request, response);
		if (reserved && !request.isAsyncStarted()) {
			// Sooner than completion, which the client's next request can overtake.
			this.ledger.settle(claims, response.getStatus(), false);
		}
	}

	private static ProblemException refusal(List<Claim> claims) {
		long seconds = Objects.requireNonNull(Claim.tightest(claims)).resetSeconds();
		List<String> violated = claims.stream()
			.filter(Claim::isViolated)
			.map((claim) -> claim.policy().name())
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
