package dev.gatehouse.diagnostics;

import dev.gatehouse.Stage;

/**
 * Where measurements go. It keeps Micrometer, which is optional, out of the filters.
 */
interface Measurements {

	void refused(Stage stage, String code);

	void timed(TimedStep step, long nanos);

}
