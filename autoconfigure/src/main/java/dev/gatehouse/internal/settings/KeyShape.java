package dev.gatehouse.internal.settings;

import java.lang.reflect.RecordComponent;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.context.properties.bind.DataObjectPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName.Form;
import org.springframework.core.ResolvableType;
import org.springframework.util.function.SingletonSupplier;

/**
 * The keys that may follow a point in a property name, read from the properties records.
 * A record is read only once a name leads into it.
 */
final class KeyShape {

	/** A key that exists, but not under a route. */
	static final KeyShape GLOBAL = new KeyShape(false);

	private static final KeyShape VALUE = new KeyShape(true);

	/** Below a map of plain values, whose keys may hold dots. */
	private static final KeyShape ANYTHING = new KeyShape(true);

	static {
		ANYTHING.named = ANYTHING;
	}

	private final boolean takesValue;

	private final Map<String, Supplier<KeyShape>> children = new TreeMap<>();

	private @Nullable KeyShape named;

	private @Nullable KeyShape indexed;

	private KeyShape(boolean takesValue) {
		this.takesValue = takesValue;
	}

	static KeyShape root(List<Class<?>> sections, Class<? extends Record> routeType) {
		KeyShape root = new KeyShape(false);
		for (Class<?> section : sections) {
			root.add(Section.keyOf(section), () -> ofRecord(section, false));
		}
		root.add("routes", () -> routes(sections, routeType));
		root.children.put("enabled", SingletonSupplier.of(VALUE));
		root.children.put("mode", SingletonSupplier.of(VALUE));
		return root;
	}

	private static KeyShape routes(List<Class<?>> sections, Class<? extends Record> routeType) {
		KeyShape route = ofRecord(routeType, false);
		for (Class<?> section : sections) {
			route.add(Section.keyOf(section),
					() -> section.isAnnotationPresent(Global.class) ? GLOBAL : ofRecord(section, true));
		}
		KeyShape routes = new KeyShape(false);
		routes.named = route;
		return routes;
	}

	private static KeyShape of(ResolvableType type, boolean inRoute) {
		Class<?> raw = type.toClass();
		if (Collection.class.isAssignableFrom(raw)) {
			KeyShape list = new KeyShape(true);
			list.indexed = of(type.asCollection().getGeneric(0), inRoute);
			return list;
		}
		if (Map.class.isAssignableFrom(raw)) {
			KeyShape map = new KeyShape(false);
			KeyShape entry = of(type.asMap().getGeneric(1), inRoute);
			map.named = entry.takesValue ? ANYTHING : entry;
			return map;
		}
		return raw.isRecord() ? ofRecord(raw, inRoute) : VALUE;
	}

	private static KeyShape ofRecord(Class<?> type, boolean inRoute) {
		KeyShape shape = new KeyShape(false);
		for (RecordComponent component : type.getRecordComponents()) {
			shape.add(DataObjectPropertyName.toDashedForm(component.getName()),
					() -> (inRoute && component.isAnnotationPresent(Global.class)) ? GLOBAL
							: of(ResolvableType.forType(component.getGenericType()), inRoute));
		}
		NamedEntries entries = type.getAnnotation(NamedEntries.class);
		shape.named = (entries != null) ? ofRecord(entries.value(), inRoute) : null;
		return shape;
	}

	private void add(String key, Supplier<KeyShape> shape) {
		this.children.put(key, SingletonSupplier.of(shape));
	}

	@Nullable KeyShape child(String uniformElement, boolean index) {
		if (this.indexed != null && (index || uniformElement.chars().allMatch(Character::isDigit))) {
			return this.indexed;
		}
		for (Map.Entry<String, Supplier<KeyShape>> child : this.children.entrySet()) {
			if (child.getKey().replace("-", "").equals(uniformElement)) {
				return child.getValue().get();
			}
		}
		return this.named;
	}

	/**
	 * The shape of a whole name, if this is the root and there is such a key.
	 */
	@Nullable KeyShape find(ConfigurationPropertyName name) {
		KeyShape shape = this;
		for (int i = 1; shape != null && i < name.getNumberOfElements(); i++) {
			shape = shape.child(name.getElement(i, Form.UNIFORM), name.isNumericIndex(i));
		}
		return shape;
	}

	/**
	 * Whether having nothing is a value of its own, as for a list or an entry of a map.
	 */
	boolean mayBeEmpty() {
		return this.indexed != null || this == ANYTHING;
	}

	boolean takesValue() {
		return this.takesValue;
	}

	List<String> keys() {
		return this.children.entrySet()
			.stream()
			.filter((child) -> child.getValue().get() != GLOBAL)
			.map(Map.Entry::getKey)
			.toList();
	}

}
