package dev.gatehouse.internal.route;

import java.util.ArrayList;
import java.util.List;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.core.env.Environment;
import org.springframework.util.StringUtils;

import dev.gatehouse.internal.exchange.RequestTarget;
import dev.gatehouse.internal.settings.Section;
import dev.gatehouse.internal.settings.Settings;

/**
 * The routes under {@code gatehouse.routes}, over which each stage compiles its settings.
 */
public final class Routes {

	private final Environment environment;

	private final List<Route> routes = new ArrayList<>();

	Routes(GatehouseProperties properties, Environment environment, Selectors selectors) {
		this.environment = environment;
		Settings all = new Settings(environment, "gatehouse.routes");
		List<String> names = new ArrayList<>(properties.routes().keySet());
		// A route with nothing but stage settings is not bound at all.
		all.children()
			.stream()
			.map((name) -> name.getLastElement(ConfigurationPropertyName.Form.ORIGINAL))
			.filter((name) -> !all.nested(name).isSet("paths"))
			.forEach(names::add);
		for (String name : names) {
			Settings settings = all.nested(name);
			GatehouseProperties.Route route = properties.routes().get(name);
			if (route == null || route.paths().isEmpty()) {
				throw settings.invalid("paths", "A route needs at least one path pattern.",
						"Add paths, such as [\"/api/**\"]; \"/**\" covers everything.");
			}
			this.routes.add(new Route(name, settings,
					selectors.create(settings, route.paths(), route.excludePaths(), route.methods())));
		}
	}

	/**
	 * Compile a stage's global settings, and once more for each route that mentions the
	 * stage, with the route's values laid over them.
	 * @param global the stage's properties
	 * @param compiler checks settings that are enabled and turns them into what a request
	 * needs
	 */
	@SuppressWarnings("unchecked")
	public <P extends Section, T> PerRoute<T> compile(P global, Compiler<P, T> compiler) {
		String prefix = Section.prefixOf(global.getClass());
		String section = StringUtils.unqualify(prefix);
		Settings settings = new Settings(this.environment, prefix);
		T fallback = global.enabled() ? compiler.compile(global, settings) : null;
		List<PerRoute.Scoped<T>> scoped = new ArrayList<>();
		for (Route route : this.routes) {
			if (route.settings().isSet(section)) {
				Settings merged = settings.under(route.settings().nested(section));
				P properties = (P) merged.bind(global.getClass());
				scoped.add(new PerRoute.Scoped<>(route.name(), route.selector(),
						properties.enabled() ? compiler.compile(properties, merged) : null));
			}
		}
		return new PerRoute<>(fallback, scoped);
	}

	/**
	 * The names of the routes that a request falls under.
	 */
	public List<String> namesFor(RequestTarget target) {
		return this.routes.stream().filter((route) -> route.selector().matches(target)).map(Route::name).toList();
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

	private record Route(String name, Settings settings, Selector selector) {

	}

}
