/**
 * The {@code upload} stage: limits and checks multipart requests.
 */
@NullMarked
package dev.gatehouse.upload;

import org.jspecify.annotations.NullMarked;
