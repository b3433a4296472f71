package dev.gatehouse.headers;

import org.jspecify.annotations.Nullable;

/**
 * Who may show a response in a frame. Browsers ignore {@code X-Frame-Options} beside
 * {@code frame-ancestors}, so the two must say the same.
 */
enum FramePolicy {

	NOBODY, SAME_ORIGIN, ANYONE;

	static FramePolicy of(@Nullable String frameOptions) {
		String value = (frameOptions != null) ? frameOptions.strip() : "";
		return value.equalsIgnoreCase("DENY") ? NOBODY : value.equalsIgnoreCase("SAMEORIGIN") ? SAME_ORIGIN : ANYONE;
	}

}
