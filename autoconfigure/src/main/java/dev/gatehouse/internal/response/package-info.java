/**
 * What the stages that stand between a handler and its response body share. Not API.
 */
@NullMarked
package dev.gatehouse.internal.response;

import org.jspecify.annotations.NullMarked;
