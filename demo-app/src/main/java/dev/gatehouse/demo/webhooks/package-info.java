/**
 * A webhook whose sender signs each body.
 */
@NullMarked
package dev.gatehouse.demo.webhooks;

import org.jspecify.annotations.NullMarked;
