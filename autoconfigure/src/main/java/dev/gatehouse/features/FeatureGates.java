package dev.gatehouse.features;

import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;

import jakarta.servlet.http.HttpServletRequest;

import org.springframework.http.HttpStatus;
import org.springframework.web.method.HandlerMethod;

import dev.gatehouse.ProblemException;
import dev.gatehouse.Stage;
import dev.gatehouse.internal.exchange.RequestTarget;
import dev.gatehouse.internal.problem.StageRefusal;
import dev.gatehouse.internal.problem.StatusCodes;
import dev.gatehouse.internal.route.HandlerAnnotations;
import dev.gatehouse.internal.route.PerHandler;
import dev.gatehouse.internal.settings.InvalidSettingException;

/**
 * Enforces {@link RequiresFeature}. The stage's filter asks first, so that the handler's
 * own middleware stays silent too; the check ahead of the handler has the last word, also
 * after a forward or while the stage is off.
 */
final class FeatureGates {

	private final Features features;

	private final PerHandler<List<Gate>> gates;

	FeatureGates(Features features, HandlerAnnotations annotations) {
		this.features = features;
		this.gates = annotations
			.compileAll(RequiresFeature.class,
					(found, handler) -> found.stream()
						.map(RequiresFeature::value)
						.distinct()
						.map((name) -> gate(features, name, handler))
						.toList())
			.beforeHandler((request, gates) -> {
				if (!allOpen(gates, request)) {
					throw notFound();
				}
			});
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
		return new StageRefusal(Stage.FEATURES, HttpStatus.NOT_FOUND, "NOT_FOUND", StatusCodes.detailOf(404));
	}

	boolean canRefuse() {
		return !(this.features instanceof ConfiguredFeatures configured && configured.isEmpty());
	}

	boolean admits(HttpServletRequest request) {
		List<Gate> gates = this.gates.get(request);
		return gates == null || allOpen(gates, request);
	}

	List<String> required(RequestTarget target) {
		List<Gate> gates = this.gates.get(target);
		return (gates != null) ? gates.stream().map(Gate::name).toList() : List.of();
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
