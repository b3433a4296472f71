package dev.gatehouse.internal.body;

import java.util.ArrayList;
import java.util.List;

import org.jspecify.annotations.Nullable;

/**
 * A parameter's name taken apart: {@code items[0][id]} as jQuery and qs write it,
 * {@code items[0].id} as Spring does, or a mixture.
 *
 * @param segments the parts, of which the first is never in brackets
 */
public record NestedKey(List<Segment> segments) {

	/**
	 * Parse any text, in time and space proportional to its length.
	 * @return the key, or {@code null} if brackets do not pair up or a name is empty
	 */
	public static @Nullable NestedKey parse(String name) {
		List<Segment> segments = new ArrayList<>();
		int position = 0;
		do {
			boolean first = segments.isEmpty();
			boolean bracketed = !first && name.charAt(position) == '[';
			if (!first && !bracketed && name.charAt(position) != '.') {
				return null;
			}
			int start = first ? 0 : position + 1;
			int end = start;
			while (end < name.length() && (bracketed ? "[]" : "[].").indexOf(name.charAt(end)) < 0) {
				end++;
			}
			if (bracketed ? !name.startsWith("]", end) : end == start) {
				return null;
			}
			segments.add(new Segment(name.substring(start, end), bracketed));
			position = bracketed ? end + 1 : end;
		}
		while (position < name.length());
		return new NestedKey(List.copyOf(segments));
	}

	/**
	 * The segments from an index on, as they were written.
	 */
	public String from(int index) {
		StringBuilder text = new StringBuilder();
		for (int i = index; i < this.segments.size(); i++) {
			Segment segment = this.segments.get(i);
			text.append(segment.bracketed() ? "[" + segment.text() + "]" : ((i > 0) ? "." : "") + segment.text());
		}
		return text.toString();
	}

	@Override
	public String toString() {
		return from(0);
	}

	/**
	 * One step of a key.
	 *
	 * @param text the name, index or map key, which in brackets may be empty
	 * @param bracketed whether it stood in brackets
	 */
	public record Segment(String text, boolean bracketed) {
	}

}
