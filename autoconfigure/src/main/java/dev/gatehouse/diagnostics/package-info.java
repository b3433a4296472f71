/**
 * Shows the pipeline at work: in the log at start-up, through Actuator and as timings.
 */
@NullMarked
package dev.gatehouse.diagnostics;

import org.jspecify.annotations.NullMarked;
