package dev.gatehouse.internal.route;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import org.springframework.http.server.PathContainer;
import org.springframework.http.server.PathContainer.PathSegment;
import org.springframework.util.CollectionUtils;
import org.springframework.web.util.pattern.PathPattern;
import org.springframework.web.util.pattern.PathPatternParser;

import dev.gatehouse.internal.exchange.RequestTarget;

/**
 * Finds the values whose selectors match a request. Each pattern is filed under the
 * rarest of its literal segments, so a request is tried against few however many there
 * are.
 *
 * @param <T> the type of the values
 */
public final class SelectorIndex<T> {

	private static final PathPattern EVERY_PATH = PathPatternParser.defaultInstance.parse("/**");

	private final List<Entry<T>> entries = new ArrayList<>();

	/** It only narrows the search, so it can ignore case whether MVC does or not. */
	private final Map<String, BitSet> bySegment = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

	private final BitSet unfiled = new BitSet();

	/**
	 * Index values by their selectors. The list's order breaks ties.
	 */
	public SelectorIndex(List<? extends T> values, Function<? super T, Selector> selectorOf) {
		for (T value : values) {
			Selector selector = selectorOf.apply(value);
			for (int i = 0; i < Math.max(1, selector.getPaths().size()); i++) {
				this.entries.add(new Entry<>(value, selector, i));
			}
		}
		if (this.entries.size() > 1) {
			fileBySegment();
		}
		else {
			// There is no search to narrow.
			this.unfiled.set(0, this.entries.size());
		}
	}

	private void fileBySegment() {
		Map<String, Long> uses = this.entries.stream()
			.flatMap(Entry::literals)
			.collect(Collectors.groupingBy(Function.identity(), Collectors.counting()));
		for (int i = 0; i < this.entries.size(); i++) {
			this.entries.get(i)
				.literals()
				.min(Comparator.comparingLong((segment) -> uses.getOrDefault(segment, 0L)))
				.map((segment) -> this.bySegment.computeIfAbsent(segment, (key) -> new BitSet()))
				.orElse(this.unfiled)
				.set(i);
		}
	}

	/**
	 * The value with the most specific pattern that matches, ranked as Spring MVC ranks
	 * handlers.
	 */
	public @Nullable T mostSpecific(RequestTarget target) {
		Entry<T> best = null;
		BitSet candidates = candidates(target);
		for (int i = candidates.nextSetBit(0); i >= 0; i = candidates.nextSetBit(i + 1)) {
			Entry<T> entry = this.entries.get(i);
			if ((best == null || entry.isMoreSpecificThan(best)) && entry.matches(target)) {
				best = entry;
			}
		}
		return (best != null) ? best.value() : null;
	}

	/**
	 * Every value that matches, once, in the order given.
	 */
	public List<T> all(RequestTarget target) {
		List<T> matches = new ArrayList<>(2);
		BitSet candidates = candidates(target);
		for (int i = candidates.nextSetBit(0); i >= 0; i = candidates.nextSetBit(i + 1)) {
			Entry<T> entry = this.entries.get(i);
			if (CollectionUtils.lastElement(matches) != entry.value() && entry.matches(target)) {
				matches.add(entry.value());
			}
		}
		return matches;
	}

	private BitSet candidates(RequestTarget target) {
		if (this.bySegment.isEmpty()) {
			return this.unfiled;
		}
		// Not clone(), which changes the original.
		BitSet candidates = new BitSet(this.entries.size());
		candidates.or(this.unfiled);
		for (PathContainer.Element element : target.getPath().elements()) {
			BitSet filed = (element instanceof PathSegment segment) ? this.bySegment.get(segment.valueToMatch()) : null;
			if (filed != null) {
				candidates.or(filed);
			}
		}
		return candidates;
	}

	/**
	 * One of a selector's patterns, by its position since they may be parsed anew.
	 */
	private record Entry<T>(T value, Selector selector, int position) {

		PathPattern pattern() {
			return this.selector.getPaths().isEmpty() ? EVERY_PATH : this.selector.getPaths().get(this.position);
		}

		Stream<String> literals() {
			return SegmentPattern.split(pattern())
				.stream()
				.filter((text) -> !text.isEmpty() && SegmentPattern.isLiteral(text));
		}

		boolean matches(RequestTarget target) {
			return this.selector.matches(target, pattern());
		}

		boolean isMoreSpecificThan(Entry<T> other) {
			int rank = PathPattern.SPECIFICITY_COMPARATOR.compare(pattern(), other.pattern());
			return rank < 0 || (rank == 0 && methodCount() < other.methodCount());
		}

		private int methodCount() {
			return this.selector.getMethods().isEmpty() ? Integer.MAX_VALUE : this.selector.getMethods().size();
		}

	}

}
