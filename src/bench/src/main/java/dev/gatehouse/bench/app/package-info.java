/**
 * The application that is measured, with the stack that Gatehouse is compared to.
 */
@NullMarked
package dev.gatehouse.bench.app;

import org.jspecify.annotations.NullMarked;
