package dev.gatehouse.upload;

import jakarta.servlet.Filter;

/**
 * The filter of the {@code upload} stage. A bean of this type replaces the default.
 */
@FunctionalInterface
public interface UploadFilter extends Filter {

}
