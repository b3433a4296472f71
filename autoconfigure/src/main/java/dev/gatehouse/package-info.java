/**
 * The types that every part of Gatehouse shares: the stages and the problem model.
 */
@NullMarked
package dev.gatehouse;

import org.jspecify.annotations.NullMarked;
