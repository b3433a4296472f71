package dev.gatehouse.ratelimit;

import org.springframework.boot.autoconfigure.preinitialize.BackgroundPreinitializer;
import org.springframework.core.annotation.Order;

/**
 * Loads Caffeine's classes off the main thread.
 */
@Order(1)
final class TallyPreinitializer implements BackgroundPreinitializer {

	@Override
	public void preinitialize() {
		new TallyTable(10, System::nanoTime);
	}

}
