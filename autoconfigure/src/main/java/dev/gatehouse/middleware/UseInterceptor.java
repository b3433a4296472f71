package dev.gatehouse.middleware;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;

import org.springframework.web.servlet.HandlerInterceptor;
import org.springframework.web.servlet.config.annotation.InterceptorRegistry;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;

import dev.gatehouse.internal.exchange.Exchange;

/**
 * Keeps a handler from running without the middleware that it names, which may be a
 * guard. A filter has to predict the handler, and custom mapping conditions can defeat
 * that.
 */
final class UseInterceptor implements WebMvcConfigurer, HandlerInterceptor {

	private final Mounts mounts;

	UseInterceptor(Mounts mounts) {
		this.mounts = mounts;
	}

	@Override
	public void addInterceptors(InterceptorRegistry registry) {
		if (!this.mounts.named().isEmpty()) {
			registry.addInterceptor(this);
		}
	}

	@Override
	public boolean preHandle(HttpServletRequest request, HttpServletResponse response, Object handler) {
		for (Step step : this.mounts.used().of(handler)) {
			// Without an exchange, a test has asked MockMvc for no filters at all.
			if (!step.mounted.hasSeen(request) && Exchange.find(request) != null) {
				throw new IllegalStateException("The request reached " + handler + " without its middleware \""
						+ step.definition.name + "\", because its handler could not be told in advance. "
						+ "Mount the middleware on the path instead of using @Use.");
			}
		}
		return true;
	}

}
