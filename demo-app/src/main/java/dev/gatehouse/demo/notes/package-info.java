/**
 * Notes that belong to their user, kept in H2.
 */
@NullMarked
package dev.gatehouse.demo.notes;

import org.jspecify.annotations.NullMarked;
