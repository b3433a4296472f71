package dev.gatehouse.timeout;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;

import org.springframework.core.Ordered;
import org.springframework.web.servlet.HandlerInterceptor;
import org.springframework.web.servlet.config.annotation.InterceptorRegistry;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;

/**
 * Keeps a handler from starting after its deadline, as it would when a filter or
 * interceptor has swallowed the interrupt.
 */
final class TimedOutInterceptor implements HandlerInterceptor, WebMvcConfigurer {

	@Override
	public void addInterceptors(InterceptorRegistry registry) {
		registry.addInterceptor(this).order(Ordered.LOWEST_PRECEDENCE);
	}

	@Override
	public boolean preHandle(HttpServletRequest request, HttpServletResponse response, Object handler) {
		Deadline deadline = Deadline.find(request);
		DispatcherType dispatch = request.getDispatcherType();
		return deadline == null || !deadline.hasPassed() || dispatch == DispatcherType.ASYNC
				|| dispatch == DispatcherType.ERROR;
	}

}
