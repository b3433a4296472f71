package dev.gatehouse.ratelimit;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * The {@link Decisions} of every policy. Annotations add policies late in start-up,
 * perhaps after meters have been bound.
 */
final class DecisionsByPolicy {

	private final Map<String, Decisions> byPolicy = new HashMap<>();

	private final List<Consumer<Decisions>> observers = new ArrayList<>();

	synchronized Decisions of(String policy) {
		Decisions known = this.byPolicy.get(policy);
		if (known != null) {
			return known;
		}
		Decisions added = new Decisions(policy);
		this.byPolicy.put(policy, added);
		this.observers.forEach((observer) -> observer.accept(added));
		return added;
	}

	/**
	 * Show an observer the counters of each policy, present and to come.
	 */
	synchronized void observe(Consumer<Decisions> observer) {
		this.observers.add(observer);
		this.byPolicy.values().forEach(observer);
	}

}
