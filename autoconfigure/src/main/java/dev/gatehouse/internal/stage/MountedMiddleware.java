package dev.gatehouse.internal.stage;

import java.util.List;

/**
 * The application's middleware. Customizers run too late for each mount to be a bean.
 *
 * @param steps one for each mount, outermost first
 * @param trimsTrailingSlash whether one of them is Spring's {@code UrlHandlerFilter}
 */
public record MountedMiddleware(List<PipelineStep> steps, boolean trimsTrailingSlash) {

}
