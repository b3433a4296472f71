/**
 * The {@code compression} stage: gzip, Brotli and Zstandard for response bodies.
 */
@NullMarked
package dev.gatehouse.compression;

import org.jspecify.annotations.NullMarked;
