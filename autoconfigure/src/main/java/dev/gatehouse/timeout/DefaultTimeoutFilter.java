package dev.gatehouse.timeout;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

import org.springframework.beans.factory.DisposableBean;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.core.env.Environment;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.web.method.HandlerMethod;

import dev.gatehouse.internal.StageInfo;
import dev.gatehouse.internal.exchange.RequestTarget;
import dev.gatehouse.internal.problem.Problems;
import dev.gatehouse.internal.response.FilteredResponse;
import dev.gatehouse.internal.route.HandlerAnnotations;
import dev.gatehouse.internal.route.PerHandler;
import dev.gatehouse.internal.route.PerRoute;

final class DefaultTimeoutFilter implements TimeoutFilter, StageInfo, DisposableBean {

	private final PerRoute<TimeLimit> limits;

	private final PerHandler<Declared> declared;

	private final Problems problems;

	private final SingletonSupplier<Timers> timers = SingletonSupplier.of(this::startTimers);

	private volatile boolean used;

	DefaultTimeoutFilter(PerRoute<TimeLimit> limits, HandlerAnnotations annotations, Environment environment,
			Problems problems) {
		this.limits = limits;
		this.declared = annotations.compile((handler) -> Declared.on(handler, environment));
		this.problems = problems;
	}

	private Timers startTimers() {
		this.used = true;
		return new Timers();
	}

	@Override
	public void doFilter(ServletRequest servletRequest, ServletResponse response, FilterChain chain)
			throws IOException, ServletException {
		if (servletRequest.getDispatcherType() != DispatcherType.REQUEST) {
			FilteredResponse.resume(TimedResponse.class, servletRequest, response, chain);
			return;
		}
		HttpServletRequest request = (HttpServletRequest) servletRequest;
		TimeLimit limit = this.limits.get(request);
		Declared declared = (limit != null) ? this.declared.get(request) : null;
		if (limit != null && declared != null) {
			limit = declared.over(limit);
		}
		if (limit == null || !(limit.isSet() || (declared != null && declared.takesCancellation()))) {
			chain.doFilter(request, response);
			return;
		}
		ResponseGate gate = new ResponseGate((HttpServletResponse) response);
		Deadline deadline = new Deadline(limit, gate, new TimeoutAnswer(request, gate, limit, this.problems),
				this.timers.obtain());
		deadline.start(request);
		new TimedResponse(request, gate, deadline).filter(chain);
	}

	@Override
	public String summary() {
		TimeLimit limit = this.limits.getGlobal();
		return (limit != null && limit.isSet()) ? "after " + limit.text() : "only where a route or handler sets one";
	}

	@Override
	public @Nullable Map<String, Object> explain(RequestTarget target) {
		TimeLimit configured = this.limits.get(target);
		Declared declared = this.declared.get(target);
		TimeLimit limit = (configured != null && declared != null) ? declared.over(configured) : configured;
		if (limit == null || !limit.isSet()) {
			return null;
		}
		return this.limits.explain(target, (route) -> Map.of("after", limit.text(), "until",
				limit.until().name().toLowerCase(Locale.ROOT).replace('_', '-')));
	}

	@Override
	public void destroy() {
		if (this.used) {
			this.timers.obtain().stop();
		}
	}

	/**
	 * What a handler says of itself.
	 */
	private record Declared(@Nullable Duration after, boolean takesCancellation) {

		static @Nullable Declared on(HandlerMethod handler, Environment environment) {
			HandlerTimeout annotation = handler.getMethodAnnotation(HandlerTimeout.class);
			if (annotation == null) {
				annotation = AnnotatedElementUtils.findMergedAnnotation(handler.getBeanType(), HandlerTimeout.class);
			}
			boolean takesCancellation = List.of(handler.getMethod().getParameterTypes()).contains(Cancellation.class);
			if (annotation == null) {
				return takesCancellation ? new Declared(null, true) : null;
			}
			return new Declared(TimeLimit.parse(annotation, handler, environment), takesCancellation);
		}

		TimeLimit over(TimeLimit limit) {
			return (this.after != null) ? new TimeLimit(this.after, limit.until()) : limit;
		}

	}

}
