package dev.gatehouse.compression;

import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

import org.jspecify.annotations.Nullable;

import dev.gatehouse.internal.settings.Settings;

/**
 * The media types that are worth compressing.
 */
final class CompressibleTypes {

	private static final String EVENT_STREAM = "text/event-stream";

	private final Set<String> patterns = new HashSet<>();

	CompressibleTypes(List<String> types, Settings settings) {
		for (String type : types) {
			String pattern = type.strip().toLowerCase(Locale.ROOT);
			if (!pattern.matches("\\*/\\*|[\\w.+-]+/(\\*|(\\*\\+)?[\\w.+-]+)")) {
				throw settings.invalid("mime-types", type, "This is not a media type without parameters.",
						"Write it like text/csv, text/* or application/*+json.");
			}
			this.patterns.add(pattern);
		}
	}

	boolean includes(@Nullable String contentType) {
		if (contentType == null) {
			return false;
		}
		int end = contentType.indexOf(';');
		String type = ((end < 0) ? contentType : contentType.substring(0, end)).strip().toLowerCase(Locale.ROOT);
		if (this.patterns.contains(type)) {
			return true;
		}
		// An event stream would tie up an encoder for as long as its client listens.
		if (type.equals(EVENT_STREAM)) {
			return false;
		}
		String wildcard = type.substring(0, type.indexOf('/') + 1) + "*";
		int suffix = type.lastIndexOf('+');
		return this.patterns.contains(wildcard) || this.patterns.contains("*/*")
				|| (suffix >= 0 && this.patterns.contains(wildcard + type.substring(suffix)));
	}

}
