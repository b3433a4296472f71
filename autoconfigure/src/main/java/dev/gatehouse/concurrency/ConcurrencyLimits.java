package dev.gatehouse.concurrency;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.thread.Threading;
import org.springframework.core.env.Environment;

import dev.gatehouse.concurrency.ConcurrencyProperties.Priority;
import dev.gatehouse.internal.route.PerRoute;
import dev.gatehouse.internal.route.Routes;
import dev.gatehouse.internal.settings.Settings;

/**
 * Checks the settings and makes one limit for each property that sets one.
 */
final class ConcurrencyLimits {

	private static final int DEFAULT_THREADS = 200;

	private static final int VIRTUAL_CEILING = 1000;

	private final Map<String, Bulkhead> bulkheads = new LinkedHashMap<>();

	private final Map<String, PerClientLimit> clientLimits = new LinkedHashMap<>();

	/** The server's threads, unless they are virtual. */
	private final @Nullable Integer threads;

	final PerRoute<Rule> rules;

	ConcurrencyLimits(ConcurrencyProperties properties, Routes routes, Environment environment) {
		Binder binder = Binder.get(environment);
		this.threads = Threading.VIRTUAL.isActive(environment) ? null : binder
			.bind("server.tomcat.threads.max", Integer.class)
			.orElseGet(() -> binder.bind("server.jetty.threads.max", Integer.class).orElseGet(() -> DEFAULT_THREADS));
		this.rules = routes.compile(properties, this::compile);
	}

	private Rule compile(ConcurrencyProperties properties, Settings settings) {
		String limit = properties.limit();
		Bulkhead bulkhead = null;
		if (limit != null) {
			bulkhead = this.bulkheads.computeIfAbsent(settings.nameOf("limit"),
					(name) -> bulkhead(name, limit, settings));
			bulkhead.expect(properties.priority());
		}
		Integer perClient = properties.perClient();
		if (perClient != null && perClient < 1) {
			throw settings.invalid("per-client", "No client could make a request.", "Allow at least 1, or remove it.");
		}
		PerClientLimit clientLimit = (perClient == null) ? null : this.clientLimits
			.computeIfAbsent(settings.nameOf("per-client"), (name) -> new PerClientLimit(name, perClient));
		return new Rule(bulkhead, clientLimit, properties.priority(), properties.reportOnly());
	}

	private Bulkhead bulkhead(String property, String limit, Settings settings) {
		if (limit.strip().equalsIgnoreCase("adaptive")) {
			// Shedding takes a thread too.
			int ceiling = (this.threads != null) ? Math.max(1, this.threads * 4 / 5) : VIRTUAL_CEILING;
			return new Bulkhead(property, 0, new AdaptiveLimit(ceiling, System.nanoTime()));
		}
		if (!limit.strip().matches("[1-9]\\d{0,8}")) {
			throw settings.invalid("limit", "This is not a number of requests.",
					"Use adaptive or a number from 1 up. To lift the limit on a route, set enabled to false there.");
		}
		return new Bulkhead(property, Integer.parseInt(limit.strip()), null);
	}

	Collection<Bulkhead> bulkheads() {
		return this.bulkheads.values();
	}

	Collection<PerClientLimit> clientLimits() {
		return this.clientLimits.values();
	}

	List<String> warnings() {
		List<Bulkhead> fixed = bulkheads().stream().filter((bulkhead) -> bulkhead.adaptive == null).toList();
		long total = fixed.stream().mapToLong(Bulkhead::limit).sum();
		if (this.threads != null && total >= this.threads) {
			return List.of(fixed.stream().map((bulkhead) -> bulkhead.property).collect(Collectors.joining(" + "))
					+ " is " + total + ", but the server has " + this.threads + " threads and queues further requests "
					+ "where nothing can shed them: keep the limits below that.");
		}
		if (this.bulkheads.isEmpty()
				&& this.rules.values().stream().anyMatch((rule) -> rule.priority() != Priority.NORMAL)) {
			return List.of("A concurrency.priority has no effect until gatehouse.concurrency.limit is set.");
		}
		return List.of();
	}

	/**
	 * The settings in force globally, or on one route.
	 */
	record Rule(@Nullable Bulkhead bulkhead, @Nullable PerClientLimit clientLimit, Priority priority,
			boolean reportOnly) {

	}

}
