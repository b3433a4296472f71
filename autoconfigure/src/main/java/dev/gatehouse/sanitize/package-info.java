/**
 * Cleans the text that clients send, where an annotation asks for it.
 */
@NullMarked
package dev.gatehouse.sanitize;

import org.jspecify.annotations.NullMarked;
