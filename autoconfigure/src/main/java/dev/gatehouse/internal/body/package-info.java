/**
 * What the body and upload stages share: guarded streams, parameters and refusals. Not
 * API.
 */
@NullMarked
package dev.gatehouse.internal.body;

import org.jspecify.annotations.NullMarked;
