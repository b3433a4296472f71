package dev.gatehouse.ratelimit;

import java.util.ArrayList;
import java.util.List;

import jakarta.servlet.ServletRequest;
import org.jspecify.annotations.Nullable;

/**
 * What the limiter remembers of a request from one stage to the next.
 */
final class Admission {

	private static final String ATTRIBUTE = Admission.class.getName();

	private List<Claim> claims = List.of();

	private long waitedNanos;

	private boolean storeFailed;

	static Admission open(ServletRequest request) {
		Admission admission = new Admission();
		request.setAttribute(ATTRIBUTE, admission);
		return admission;
	}

	static @Nullable Admission find(ServletRequest request) {
		return (Admission) request.getAttribute(ATTRIBUTE);
	}

	static Quota quotaOf(ServletRequest request) {
		Admission admission = find(request);
		return new Quota((admission != null) ? admission.claims : List.of());
	}

	List<Claim> claims() {
		return this.claims;
	}

	void add(List<Claim> more) {
		if (this.claims.isEmpty()) {
			this.claims = more;
		}
		else {
			this.claims = new ArrayList<>(this.claims);
			this.claims.addAll(more);
		}
	}

	boolean includes(Policy policy) {
		return this.claims.stream().anyMatch((claim) -> claim.policy().id().equals(policy.id()));
	}

	long waitedNanos() {
		return this.waitedNanos;
	}

	void addWait(long nanos) {
		this.waitedNanos += nanos;
	}

	boolean hasStoreFailed() {
		return this.storeFailed;
	}

	void markStoreFailed() {
		this.storeFailed = true;
	}

}
