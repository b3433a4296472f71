/**
 * What the stages stand on. Nothing in or below this package is API: types are public
 * only so that the stages' packages can reach them.
 */
@NullMarked
package dev.gatehouse.internal;

import org.jspecify.annotations.NullMarked;
