package dev.gatehouse.sanitize;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.EnumSet;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

import org.jspecify.annotations.Nullable;

import org.springframework.core.CollectionFactory;
import org.springframework.core.ResolvableType;
import org.springframework.util.Assert;
import org.springframework.util.ClassUtils;

import dev.gatehouse.internal.body.BoundProperty;
import dev.gatehouse.sanitize.Clean.Step;

/**
 * The steps of one {@link Clean} annotation.
 */
final class Cleaner {

	private final Set<Step> steps = EnumSet.noneOf(Step.class);

	Cleaner(Clean annotation) {
		Collections.addAll(this.steps, annotation.value());
	}

	/**
	 * Check that an annotation can do its work.
	 * @param place what bears it, for the message
	 */
	static Cleaner checked(Clean annotation, ResolvableType type, Object place, @Nullable ClassLoader classLoader) {
		Cleaner cleaner = new Cleaner(annotation);
		ResolvableType content = BoundProperty.required(type);
		for (int depth = 0; depth < 8 && BoundProperty.elementOf(content) != null; depth++) {
			content = Objects.requireNonNull(BoundProperty.elementOf(content));
		}
		Assert.state(content.toClass() == String.class,
				() -> "@Clean on " + place + " has no text to clean. Put it on a "
						+ "String, or on an array, collection, map or Optional of them.");
		Assert.state(!cleaner.steps.containsAll(Set.of(Step.STRIP_HTML, Step.SAFE_HTML)),
				() -> "@Clean on " + place + " has both STRIP_HTML and SAFE_HTML. Choose one.");
		Assert.state(
				Collections.disjoint(cleaner.steps, Set.of(Step.STRIP_HTML, Step.SAFE_HTML))
						|| ClassUtils.isPresent("org.owasp.html.HtmlPolicyBuilder", classLoader),
				() -> "@Clean on " + place + " needs the OWASP Java HTML Sanitizer. Add the dependency "
						+ "com.googlecode.owasp-java-html-sanitizer:owasp-java-html-sanitizer.");
		return cleaner;
	}

	String clean(String text) {
		String result = text;
		for (Step step : this.steps) {
			result = switch (step) {
				case STRIP_HTML -> Html.strip(result);
				case SAFE_HTML -> Html.keepSafe(result);
				case LOWER_CASE -> result.toLowerCase(Locale.ROOT);
				case TRIM -> trim(result);
			};
		}
		return result;
	}

	/**
	 * Clean a string, or copy a container with its strings cleaned.
	 */
	@Nullable Object cleanAll(@Nullable Object value) {
		if (value instanceof String text) {
			return clean(text);
		}
		if (value instanceof Optional<?> optional) {
			return optional.map(this::cleanAll);
		}
		if (value instanceof Object[] array) {
			@Nullable Object[] copy = array.clone();
			Arrays.setAll(copy, (i) -> cleanAll(array[i]));
			return copy;
		}
		if (value instanceof Collection<?> collection) {
			Collection<@Nullable Object> copy = (value instanceof ArrayDeque) ? new ArrayDeque<>()
					: CollectionFactory.createApproximateCollection(collection, collection.size());
			collection.forEach((element) -> copy.add(cleanAll(element)));
			return copy;
		}
		if (value instanceof Map<?, ?> map) {
			Map<Object, @Nullable Object> copy = CollectionFactory.createApproximateMap(map, map.size());
			map.forEach((key, element) -> copy.put(key, cleanAll(element)));
			return copy;
		}
		return value;
	}

	private static String trim(String text) {
		int start = 0;
		int end = text.length();
		while (start < end && isBlank(text.charAt(start))) {
			start++;
		}
		while (end > start && isBlank(text.charAt(end - 1))) {
			end--;
		}
		return text.substring(start, end);
	}

	private static boolean isBlank(char c) {
		return Character.isWhitespace(c) || Character.isSpaceChar(c) || c == '\u200B' || c == '\uFEFF';
	}

}
