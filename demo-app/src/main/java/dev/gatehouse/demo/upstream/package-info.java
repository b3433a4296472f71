/**
 * A call to another service, for which the demo stands in itself.
 */
@NullMarked
package dev.gatehouse.demo.upstream;

import org.jspecify.annotations.NullMarked;
