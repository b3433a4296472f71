package dev.gatehouse.body;

import org.springframework.http.HttpStatus;
import org.springframework.mock.env.MockEnvironment;
import org.springframework.mock.web.MockHttpServletRequest;

import dev.gatehouse.Stage;
import dev.gatehouse.internal.advice.SettingsAdvisor;
import dev.gatehouse.internal.body.ByteSource;
import dev.gatehouse.internal.body.GuardedContent;
import dev.gatehouse.internal.body.InputLimit;
import dev.gatehouse.internal.body.InputSettings;
import dev.gatehouse.internal.settings.Settings;

/**
 * Limits and limited sources for tests without a server.
 */
final class Contents {

	private static final InputSettings LIMITS = new InputSettings(Stage.BODY,
			new Settings(new MockEnvironment(), "gatehouse.body"), new SettingsAdvisor(new MockEnvironment()));

	private static final InputLimit SIZE = LIMITS.size("limit", 0, 0L, "BODY_TOO_LARGE", "It");

	private static final InputLimit COUNT = LIMITS.count("max-depth", 0, 0L, HttpStatus.BAD_REQUEST, "NESTING_TOO_DEEP",
			"It is over %s.");

	private Contents() {
	}

	static InputLimit count(long max) {
		return COUNT.withMax(max);
	}

	static ByteSource limited(ByteSource bytes, long max) {
		return new GuardedContent(new MockHttpServletRequest(), null, null, SIZE.withMax(max)) {

			@Override
			public ByteSource source() {
				return limited(bytes);
			}

		}.source();
	}

}
