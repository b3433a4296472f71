/**
 * The state of one request and response, from the first filter to the last byte. Not API.
 */
@NullMarked
package dev.gatehouse.internal.exchange;

import org.jspecify.annotations.NullMarked;
