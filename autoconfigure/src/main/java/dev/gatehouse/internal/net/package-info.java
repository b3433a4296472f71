/**
 * Addresses and origins, parsed without DNS. Not API.
 */
@NullMarked
package dev.gatehouse.internal.net;

import org.jspecify.annotations.NullMarked;
