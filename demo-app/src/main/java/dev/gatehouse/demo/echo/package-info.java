/**
 * Endpoints that send back what they understood of a body.
 */
@NullMarked
package dev.gatehouse.demo.echo;

import org.jspecify.annotations.NullMarked;
