/**
 * One small endpoint for each thing that the page shows. Their rules are in
 * {@code application.yml}.
 */
@NullMarked
package dev.gatehouse.demo.tour;

import org.jspecify.annotations.NullMarked;
