package dev.gatehouse.internal.route;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;

import org.jspecify.annotations.Nullable;

import org.springframework.http.server.PathContainer;
import org.springframework.http.server.PathContainer.PathSegment;
import org.springframework.util.StringUtils;
import org.springframework.web.util.pattern.PathPattern;
import org.springframework.web.util.pattern.PathPatternParser;

import dev.gatehouse.internal.exchange.RequestTarget;

/**
 * Finds the values whose selectors match a request. A tree of the patterns' literal
 * leading segments keeps the cost flat however many there are.
 *
 * @param <T> the type of the values
 */
public final class SelectorIndex<T> {

	private static final PathPattern EVERY_PATH = PathPatternParser.defaultInstance.parse("/**");

	private final Node<T> root = new Node<>();

	/**
	 * Index values by their selectors. The list's order breaks ties.
	 */
	public SelectorIndex(List<? extends T> values, Function<? super T, Selector> selectorOf) {
		int position = 0;
		for (T value : values) {
			Selector selector = selectorOf.apply(value);
			if (selector.getPaths().isEmpty()) {
				this.root.declared.add(new Candidate<>(value, position, selector, -1, EVERY_PATH));
			}
			for (int i = 0; i < selector.getPaths().size(); i++) {
				PathPattern pattern = selector.getPaths().get(i);
				nodeFor(pattern).declared.add(new Candidate<>(value, position, selector, i, pattern));
			}
			position++;
		}
		this.root.inherit(List.of());
	}

	private Node<T> nodeFor(PathPattern pattern) {
		Node<T> node = this.root;
		for (String segment : StringUtils.tokenizeToStringArray(pattern.getPatternString(), "/", false, true)) {
			if (!segment.chars().allMatch((c) -> c < 127 && "*?{}".indexOf(c) < 0)) {
				break;
			}
			node = node.children.computeIfAbsent(fold(segment), (key) -> new Node<>());
		}
		return node;
	}

	/**
	 * The value with the most specific pattern that matches, ranked as Spring MVC ranks
	 * handlers.
	 */
	public @Nullable T mostSpecific(RequestTarget target) {
		for (Candidate<T> candidate : find(target).ranked) {
			if (candidate.matches(target)) {
				return candidate.value();
			}
		}
		return null;
	}

	/**
	 * Every value that matches, once, in the order given.
	 */
	public List<T> all(RequestTarget target) {
		List<T> matches = new ArrayList<>(2);
		int last = -1;
		for (Candidate<T> candidate : find(target).declared) {
			if (candidate.position() != last && candidate.matches(target)) {
				matches.add(candidate.value());
				last = candidate.position();
			}
		}
		return matches;
	}

	private Node<T> find(RequestTarget target) {
		Node<T> node = this.root;
		if (node.children.isEmpty()) {
			return node;
		}
		for (PathContainer.Element element : target.getPath().elements()) {
			if (element instanceof PathSegment segment) {
				Node<T> child = node.children.get(fold(segment.valueToMatch()));
				if (child == null) {
					break;
				}
				node = child;
			}
		}
		return node;
	}

	/**
	 * The tree only narrows the search, so it can ignore case whether MVC does or not.
	 */
	private static String fold(String segment) {
		for (int i = 0; i < segment.length(); i++) {
			if (segment.charAt(i) > 127) {
				// Character by character, as String.equalsIgnoreCase does.
				StringBuilder folded = new StringBuilder();
				segment.chars().forEach((c) -> folded.append(Character.toLowerCase(Character.toUpperCase((char) c))));
				return folded.toString();
			}
		}
		return segment.toLowerCase(Locale.ROOT);
	}

	private record Candidate<T>(T value, int position, Selector selector, int pathIndex, PathPattern pattern) {

		boolean matches(RequestTarget target) {
			return (this.pathIndex < 0) ? this.selector.matches(target) : this.selector.matches(target, this.pathIndex);
		}

		int methodCount() {
			return this.selector.getMethods().isEmpty() ? Integer.MAX_VALUE : this.selector.getMethods().size();
		}

	}

	private static final class Node<T> {

		private final Map<String, Node<T>> children = new HashMap<>();

		private final List<Candidate<T>> declared = new ArrayList<>();

		private final List<Candidate<T>> ranked = new ArrayList<>();

		void inherit(List<Candidate<T>> fromAncestors) {
			this.declared.addAll(fromAncestors);
			this.declared.sort(Comparator.comparingInt(Candidate::position));
			this.ranked.addAll(this.declared);
			this.ranked.sort(Comparator.comparing(Candidate<T>::pattern, PathPattern.SPECIFICITY_COMPARATOR)
				.thenComparingInt(Candidate::methodCount));
			this.children.values().forEach((child) -> child.inherit(this.declared));
		}

	}

}
