package dev.gatehouse.body;

import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

import org.jspecify.annotations.Nullable;

import org.springframework.core.ResolvableType;
import org.springframework.http.HttpStatus;
import org.springframework.util.LinkedMultiValueMap;
import org.springframework.util.MultiValueMap;
import org.springframework.util.StringUtils;

import dev.gatehouse.ProblemException;
import dev.gatehouse.Stage;
import dev.gatehouse.internal.body.BoundProperty;
import dev.gatehouse.internal.body.NestedKey;
import dev.gatehouse.internal.body.NestedKey.Segment;
import dev.gatehouse.internal.problem.Problems;

/**
 * Translates one request's nested keys into Spring's property paths. Only the target's
 * type can say whether {@code a[b]} means a property, a map's key or an index.
 */
final class PropertyPaths {

	/**
	 * The binder fills the gaps before an index, so a few names could cost it millions.
	 */
	private static final int MAX_SKIPPED_ELEMENTS = 4096;

	private final ResolvableType target;

	private final String targetName;

	private final int maxDepth;

	private final int maxElements;

	private final Map<String, BitSet> indexes = new HashMap<>();

	PropertyPaths(ResolvableType target, String targetName, int maxDepth, int maxElements) {
		this.target = target;
		this.targetName = targetName;
		this.maxDepth = maxDepth;
		this.maxElements = maxElements;
	}

	<T> MultiValueMap<String, T> translate(Map<String, List<T>> parameters) {
		MultiValueMap<String, T> translated = new LinkedMultiValueMap<>();
		parameters.forEach((name, values) -> {
			for (int i = 0; i < values.size(); i++) {
				// The binder would split a lone value at its commas.
				boolean splittable = values.size() == 1 && values.get(0) instanceof String text && text.contains(",");
				String path = (name.indexOf('[') < 0) ? name : translate(name, i, splittable);
				if (path != null) {
					translated.add(path, values.get(i));
				}
			}
		});
		long skipped = this.indexes.values().stream().mapToLong((used) -> used.length() - used.cardinality()).sum();
		if (skipped > MAX_SKIPPED_ELEMENTS) {
			throw indexTooLarge("The form's indexes skip more elements than the limit of ", MAX_SKIPPED_ELEMENTS);
		}
		return translated;
	}

	private @Nullable String translate(String name, int occurrence, boolean splittable) {
		if (StringUtils.countOccurrencesOf(name, "[") > this.maxDepth) {
			throw BodyRules.tooDeep(this.maxDepth);
		}
		String root = name.split("[\\[.]", 2)[0];
		if (BoundProperty.find(this.target, root) != null) {
			return follow(name, 0, occurrence, splittable);
		}
		if (root.equals(this.targetName) && name.startsWith("[", root.length())) {
			return follow(name, 1, occurrence, splittable);
		}
		// Spring's markers for a checkbox and for a default value.
		if (name.matches("(?s)[_!][^_!].*")) {
			String path = translate(name.substring(1), occurrence, splittable);
			return (path != null) ? name.charAt(0) + path : null;
		}
		// The target has no such field, but Spring Framework 7.0 would still throw at the
		// name.
		return (NestedKey.parse(name) != null) ? name : null;
	}

	private @Nullable String follow(String name, int first, int occurrence, boolean splittable) {
		NestedKey key = NestedKey.parse(name);
		if (key == null) {
			throw misfit(name);
		}
		ResolvableType type = this.target;
		String path = "";
		int position = occurrence;
		for (int i = first; i < key.segments().size(); i++) {
			Segment segment = key.segments().get(i);
			String text = segment.text();
			boolean last = i == key.segments().size() - 1;
			ResolvableType element = BoundProperty.elementOf(type);
			require(element == null || segment.bracketed(), name, path);
			if (element == null) {
				if (text.isEmpty() || BoundProperty.isLeaf(type.toClass())) {
					return require(last && text.isEmpty() && BoundProperty.isLeaf(type.toClass()), name, path);
				}
				BoundProperty property = BoundProperty.find(type, text);
				path = path.isEmpty() ? text : path + "." + text;
				if (property == null) {
					// The binder passes over what the target does not have.
					return text.contains(".") ? null : path + key.from(i + 1);
				}
				type = property.type();
				continue;
			}
			if (Map.class.isAssignableFrom(type.toClass())) {
				path = require(!text.isEmpty(), name, path + "[" + text + "]");
			}
			else if (!type.isArray() && !List.class.isAssignableFrom(type.toClass())) {
				// A set has no places; it takes its values all at once.
				return require(last && isNumber(text) && !path.endsWith("]"), name, path);
			}
			else if (text.isEmpty() && last && !splittable && !path.endsWith("]")) {
				return path;
			}
			else {
				path = index(require(isNumber(text), name, path), text.isEmpty() ? position : parseIndex(text));
				position = text.isEmpty() ? 0 : position;
			}
			type = element;
		}
		return path;
	}

	private static boolean isNumber(String text) {
		return text.chars().allMatch((c) -> c >= '0' && c <= '9');
	}

	private static int parseIndex(String digits) {
		return (digits.length() > 9) ? Integer.MAX_VALUE : Integer.parseInt(digits);
	}

	private String index(String list, int index) {
		if (index >= this.maxElements) {
			throw indexTooLarge("An index in the form is larger than the limit of ", this.maxElements - 1);
		}
		this.indexes.computeIfAbsent(list, (key) -> new BitSet()).set(index);
		return list + "[" + index + "]";
	}

	private static String require(boolean fits, String name, String path) {
		if (!fits) {
			throw misfit(name);
		}
		return path;
	}

	private static ProblemException misfit(String name) {
		String shown = StringUtils.truncate(name);
		return Problems
			.refusal(Stage.BODY, HttpStatus.BAD_REQUEST, "INVALID_PARAMETER_NAME",
					"The brackets in the parameter '" + shown + "' do not fit the field that it names.")
			.with("parameter", shown);
	}

	private static ProblemException indexTooLarge(String detail, int limit) {
		return Problems.refusal(Stage.BODY, HttpStatus.BAD_REQUEST, "INDEX_TOO_LARGE", detail + limit + ".")
			.with("limit", limit);
	}

}
