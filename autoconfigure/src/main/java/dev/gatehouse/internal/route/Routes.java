package dev.gatehouse.internal.route;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.core.env.Environment;

import dev.gatehouse.internal.exchange.RequestTarget;
import dev.gatehouse.internal.settings.Section;
import dev.gatehouse.internal.settings.Settings;
import dev.gatehouse.internal.stage.StageInfo;

/**
 * The routes under {@code gatehouse.routes}, over which each stage compiles its settings.
 */
public final class Routes implements StageInfo {

	private static final String OVERLAP = "The routes \"%s\" and \"%s\" overlap, as in %s, and neither lies inside the "
			+ "other, so a request in both must pass both (%s). If only one should hold, "
			+ "add exclude-paths or methods to the other.";

	private final Environment environment;

	private final List<Route> routes = new ArrayList<>();

	private final Map<ProtectingRules<?>, String> protections = new ConcurrentHashMap<>();

	private final Set<String> idle = new ConcurrentSkipListSet<>();

	Routes(GatehouseProperties properties, Environment environment, Selectors selectors) {
		this.environment = environment;
		// Not the bound map's keys: it lacks a route that has nothing but stage settings,
		// and has one twice if an environment variable spells its name differently.
		for (ConfigurationPropertyName key : new Settings(environment, "gatehouse.routes").children()) {
			String name = key.getLastElement(ConfigurationPropertyName.Form.ORIGINAL);
			Settings settings = new Settings(environment, List.of(key));
			RouteKeys route = properties.routes().get(name);
			if (route == null || route.paths().isEmpty()) {
				throw settings.invalid("paths", "A route needs at least one path pattern.",
						"Add paths, such as [\"/api/**\"]; \"/**\" covers everything.");
			}
			this.routes.add(new Route(name, settings,
					selectors.create(settings, route.paths(), route.excludePaths(), route.methods()), selectors));
		}
	}

	/**
	 * Compile a stage's global settings, and once more for each route that mentions the
	 * stage, with the route's values laid over them.
	 * @param global the stage's properties
	 * @param compiler checks settings that are enabled and turns them into what a request
	 * needs
	 */
	public <P extends Section, T> PerRoute<T> compile(P global, Compiler<P, T> compiler) {
		return compileEvenIfOff(global,
				(properties, settings) -> properties.enabled() ? compiler.compile(properties, settings) : null);
	}

	/**
	 * As {@link #compile}, for a stage that has work where it is not enabled.
	 */
	@SuppressWarnings("unchecked")
	public <P extends Section, T> PerRoute<T> compileEvenIfOff(P global, Compiler<P, T> compiler) {
		String section = Section.keyOf(global.getClass());
		Settings settings = new Settings(this.environment, Section.prefixOf(global.getClass()));
		T fallback = compiler.compile(global, settings);
		List<PerRoute.Scoped<T>> scoped = new ArrayList<>();
		for (Route route : this.routes) {
			// A heading with nothing under it must not put the global rule back.
			if (route.settings.nested(section).hasChildren()) {
				Settings merged = settings.under(route.settings.nested(section));
				P properties = (P) merged.bind(global.getClass());
				scoped.add(new PerRoute.Scoped<>(route, properties.enabled(), compiler.compile(properties, merged)));
			}
		}
		return new PerRoute<>(fallback, scoped, section, this);
	}

	/**
	 * The names of the routes that a request falls under.
	 */
	public List<String> namesFor(RequestTarget target) {
		return this.routes.stream()
			.filter((route) -> route.selector.matches(target))
			.map((route) -> route.name)
			.toList();
	}

	/**
	 * For each stage that protects, the routes whose rules hold for a request. Where a
	 * stage is missing, its global rule does.
	 */
	public Map<String, Set<String>> decidersOf(RequestTarget target) {
		Map<String, Set<String>> deciders = new TreeMap<>();
		this.protections.forEach((rules, section) -> rules.deciding(target)
			.forEach((scoped) -> deciders.computeIfAbsent(section, (key) -> new TreeSet<>()).add(scoped.route().name)));
		return deciders;
	}

	void addProtection(String section, ProtectingRules<?> rules) {
		this.protections.put(rules, section);
	}

	void addIdle(Settings stage) {
		this.idle.add(stage.nameOf("enabled") + " is not set and the stage is off globally, so the route's other "
				+ "settings for it have no effect. Routes do not inherit from each other: set it to true.");
	}

	@Override
	public List<String> warnings() {
		List<String> warnings = new ArrayList<>(this.idle);
		for (int i = 0; i < this.routes.size(); i++) {
			Route one = this.routes.get(i);
			for (Route other : this.routes.subList(i + 1, this.routes.size())) {
				Set<String> shared = new TreeSet<>();
				this.protections.forEach((rules, section) -> {
					if (rules.has(one) && rules.has(other)) {
						shared.add(section);
					}
				});
				if (!shared.isEmpty()) {
					one.overlapWith(other)
						.map((example) -> OVERLAP.formatted(one.name, other.name, example, String.join(", ", shared)))
						.ifPresent(warnings::add);
				}
			}
		}
		return warnings;
	}

	List<Route> all() {
		return this.routes;
	}

	public int size() {
		return this.routes.size();
	}

	/**
	 * Turns a stage's properties into what a request needs.
	 *
	 * @param <P> the properties
	 * @param <T> the compiled form
	 */
	@FunctionalInterface
	public interface Compiler<P, T> {

		/**
		 * Check and compile.
		 * @return the compiled form, or {@code null} if there is nothing to do
		 */
		@Nullable T compile(P properties, Settings settings);

	}

}
