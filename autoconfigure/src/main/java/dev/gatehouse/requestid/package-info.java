/**
 * The {@code request-id} stage: one ID for each request, wherever its work goes.
 */
@NullMarked
package dev.gatehouse.requestid;

import org.jspecify.annotations.NullMarked;
