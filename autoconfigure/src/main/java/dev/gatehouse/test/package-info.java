/**
 * What Spring Boot's test slices need from Gatehouse. Nothing here is API.
 */
@NullMarked
package dev.gatehouse.test;

import org.jspecify.annotations.NullMarked;
