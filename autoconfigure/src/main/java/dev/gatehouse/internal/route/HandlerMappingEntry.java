package dev.gatehouse.internal.route;

import java.util.function.Supplier;

import org.jspecify.annotations.Nullable;

import org.springframework.web.accept.ApiVersionStrategy;
import org.springframework.web.method.HandlerMethod;
import org.springframework.web.servlet.mvc.method.RequestMappingInfo;

/**
 * A handler method and the requests that are mapped to it.
 */
record HandlerMappingEntry(RequestMappingInfo info, HandlerMethod handler, String servletPath,
		@Nullable ApiVersionStrategy versions, Supplier<Selector> selector) {

}
