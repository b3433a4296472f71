package dev.gatehouse.features;

import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;

import org.springframework.core.Ordered;
import org.springframework.http.HttpStatus;
import org.springframework.web.context.request.async.WebAsyncUtils;
import org.springframework.web.method.HandlerMethod;
import org.springframework.web.servlet.HandlerInterceptor;
import org.springframework.web.servlet.config.annotation.InterceptorRegistry;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;

import dev.gatehouse.ProblemException;
import dev.gatehouse.Stage;
import dev.gatehouse.internal.exchange.RequestTarget;
import dev.gatehouse.internal.problem.Problems;
import dev.gatehouse.internal.problem.StatusCodes;
import dev.gatehouse.internal.route.HandlerAnnotations;
import dev.gatehouse.internal.route.HandlerValues;
import dev.gatehouse.internal.settings.InvalidSettingException;

/**
 * Enforces {@link RequiresFeature}. The stage's filter asks first, so that the handler's
 * own middleware stays silent too; this interceptor has the last word, also after a
 * forward or while the stage is off.
 */
final class FeatureGates implements WebMvcConfigurer, HandlerInterceptor {

	private final Features features;

	private final HandlerValues<Gate> gates;

	FeatureGates(Features features, HandlerAnnotations annotations) {
		this.features = features;
		this.gates = new HandlerValues<>(annotations,
				(handler) -> HandlerValues.annotations(handler, RequiresFeature.class)
					.map((annotation) -> gate(features, annotation.value(), handler))
					.toList());
	}

	private static Gate gate(Features features, String name, HandlerMethod handler) {
		try {
			return new Gate(name, features.get(name));
		}
		catch (IllegalArgumentException ex) {
			throw new InvalidSettingException("@RequiresFeature on " + handler + " names an unknown feature.",
					Objects.toString(ex.getMessage(), "Declare \"" + name + "\"."));
		}
	}

	/**
	 * What a path without a handler gets, so that the answer gives nothing away.
	 */
	static ProblemException notFound() {
		return Problems.refusal(Stage.FEATURES, HttpStatus.NOT_FOUND, "NOT_FOUND", StatusCodes.detailOf(404));
	}

	boolean canRefuse() {
		return !(this.features instanceof ConfiguredFeatures configured && configured.isEmpty());
	}

	boolean admits(HttpServletRequest request) {
		return allOpen(this.gates.predict(request), request);
	}

	List<String> required(RequestTarget target) {
		return this.gates.predict(target).stream().map(Gate::name).toList();
	}

	@Override
	public void addInterceptors(InterceptorRegistry registry) {
		if (canRefuse()) {
			registry.addInterceptor(this).order(Ordered.HIGHEST_PRECEDENCE);
		}
	}

	@Override
	public boolean preHandle(HttpServletRequest request, HttpServletResponse response, Object handler) {
		// A handler that has already produced its result is not asked again.
		boolean resumed = request.getDispatcherType() == DispatcherType.ASYNC
				&& WebAsyncUtils.getAsyncManager(request).hasConcurrentResult();
		if (!resumed && !allOpen(this.gates.of(handler), request)) {
			throw notFound();
		}
		return true;
	}

	private static boolean allOpen(List<Gate> gates, HttpServletRequest request) {
		for (Gate gate : gates) {
			if (!gate.open().test(request)) {
				return false;
			}
		}
		return true;
	}

	private record Gate(String name, Predicate<HttpServletRequest> open) {
	}

}
