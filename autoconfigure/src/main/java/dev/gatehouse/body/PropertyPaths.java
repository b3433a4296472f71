package dev.gatehouse.body;

import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

import org.jspecify.annotations.Nullable;

import org.springframework.core.ResolvableType;
import org.springframework.http.HttpStatus;
import org.springframework.util.LinkedMultiValueMap;
import org.springframework.util.MultiValueMap;
import org.springframework.util.StringUtils;

import dev.gatehouse.ProblemException;
import dev.gatehouse.Stage;
import dev.gatehouse.internal.body.BoundProperty;
import dev.gatehouse.internal.body.InputLimit;
import dev.gatehouse.internal.body.NestedKey;
import dev.gatehouse.internal.body.NestedKey.Segment;
import dev.gatehouse.internal.problem.StageRefusal;

/**
 * Translates one request's nested keys into Spring's property paths. Only the target's
 * type can say whether {@code a[b]} means a property, a map's key or an index.
 */
final class PropertyPaths {

	/**
	 * The binder fills the gaps before an index, so a few names could cost it millions.
	 */
	private static final int MAX_SKIPPED_ELEMENTS = 4096;

	/** A lower limit on brackets leaves Spring's own paths this many steps. */
	private static final int MIN_PATH_DEPTH = 64;

	private static final Pattern MARKED = Pattern.compile("[_!][^_!]");

	private final ResolvableType target;

	private final String targetName;

	private final InputLimit maxDepth;

	private final int maxElements;

	private final Map<String, BitSet> indexes = new HashMap<>();

	private long valueCount;

	PropertyPaths(ResolvableType target, String targetName, InputLimit maxDepth, int maxElements) {
		this.target = target;
		this.targetName = targetName;
		this.maxDepth = maxDepth;
		this.maxElements = maxElements;
	}

	static boolean isNested(String name) {
		return name.indexOf('[') >= 0 || name.indexOf('.') >= 0;
	}

	<T> MultiValueMap<String, T> translate(Map<String, List<T>> parameters) {
		MultiValueMap<String, T> translated = new LinkedMultiValueMap<>();
		this.valueCount += parameters.values().stream().mapToLong(List::size).sum();
		// Values that ask for any place in a list get theirs after those that name one.
		for (boolean appending : List.of(false, true)) {
			parameters.forEach((name, values) -> {
				for (int i = 0; i < values.size() && name.endsWith("[]") == appending; i++) {
					// The binder would split a lone value at its commas.
					boolean splittable = values.size() == 1 && values.get(0) instanceof String text
							&& text.contains(",");
					String path = isNested(name) ? translate(name, i, splittable) : name;
					if (path != null) {
						translated.add(path, values.get(i));
					}
				}
			});
		}
		checkSkipped(this.indexes.values().stream().mapToLong((used) -> used.length() - used.cardinality()).sum());
		return translated;
	}

	private static void checkSkipped(long skipped) {
		if (skipped > MAX_SKIPPED_ELEMENTS) {
			throw indexTooLarge("The form's indexes skip more elements than the limit of ", MAX_SKIPPED_ELEMENTS);
		}
	}

	private @Nullable String translate(String name, int occurrence, boolean splittable) {
		int brackets = StringUtils.countOccurrencesOf(name, "[");
		this.maxDepth.check(brackets);
		String root = name.substring(0,
				IntStream.of(name.indexOf('['), name.indexOf('.')).filter((at) -> at >= 0).min().orElseThrow());
		if (BoundProperty.find(this.target, root) != null) {
			if (brackets > 0) {
				return follow(name, 0, occurrence, splittable);
			}
			checkSteps(StringUtils.countOccurrencesOf(name, "."));
			return name;
		}
		if (root.equals(this.targetName) && name.startsWith("[", root.length())) {
			return follow(name, 1, occurrence, splittable);
		}
		// Spring's markers for a checkbox and for a default value.
		if (MARKED.matcher(name).lookingAt()) {
			String path = translate(name.substring(1), occurrence, splittable);
			return (path != null) ? name.charAt(0) + path : null;
		}
		// The target has no such field, but Spring Framework 7.0 would still throw at the
		// name.
		return (brackets == 0 || NestedKey.parse(name) != null) ? name : null;
	}

	/**
	 * The binder's work grows with the square of a path's steps, and its stack with their
	 * number.
	 */
	private void checkSteps(int steps) {
		this.maxDepth.withMax(Math.max(this.maxDepth.max(), MIN_PATH_DEPTH)).check(steps);
	}

	private @Nullable String follow(String name, int first, int occurrence, boolean splittable) {
		NestedKey key = NestedKey.parse(name);
		if (key == null) {
			throw misfit(name);
		}
		checkSteps(key.segments().size() - 1);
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
				if (last) {
					// A set has no places; it takes its values all at once.
					return require(isNumber(text) && !path.endsWith("]"), name, path);
				}
				// The binder can reach the elements that it already holds.
				path = require(!text.isEmpty() && isNumber(text) && !BoundProperty.isLeaf(element.toClass()), name,
						path + "[" + text + "]");
			}
			else if (text.isEmpty() && last && this.indexes.containsKey(path)) {
				return index(path, this.indexes.get(path).nextClearBit(0));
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
		// No form has the values to fill this gap, and its bits could take 125MB.
		checkSkipped(index - this.valueCount);
		this.indexes.computeIfAbsent(list, (key) -> new BitSet()).set(index);
		return list + "[" + index + "]";
	}

	private static String require(boolean fits, String name, String path) {
		if (!fits) {
			throw misfit(name);
		}
		return path;
	}

	static ProblemException misfit(String name) {
		String shown = StringUtils.truncate(name);
		return new StageRefusal(Stage.BODY, HttpStatus.BAD_REQUEST, "INVALID_PARAMETER_NAME",
				"The name of the parameter '" + shown + "' does not fit the field that it leads to.")
			.with("parameter", shown);
	}

	private static ProblemException indexTooLarge(String detail, int limit) {
		return new StageRefusal(Stage.BODY, HttpStatus.BAD_REQUEST, "INDEX_TOO_LARGE", detail + limit + ".")
			.with("limit", limit);
	}

}
