package dev.gatehouse.diagnostics;

import dev.gatehouse.Stage;
import dev.gatehouse.internal.stage.PipelineStep;

/**
 * Where measurements go. It keeps Micrometer, which is optional, out of the filters.
 */
interface PipelineRecorder {

	void refused(Stage stage, String code);

	void timed(PipelineStep step, long nanos);

}
