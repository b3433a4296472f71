/**
 * The {@code proxy} stage: the client's address, scheme and host behind trusted proxies.
 */
@NullMarked
package dev.gatehouse.proxy;

import org.jspecify.annotations.NullMarked;
