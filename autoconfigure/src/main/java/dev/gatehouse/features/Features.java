package dev.gatehouse.features;

import java.util.function.Predicate;

import jakarta.servlet.http.HttpServletRequest;

/**
 * The features under {@code gatehouse.features}. Inject it to ask about one in a handler,
 * or to mount middleware on one. A bean of this type replaces the default, and so puts
 * another source of flags behind {@link RequiresFeature @RequiresFeature}.
 */
@FunctionalInterface
public interface Features {

	/**
	 * Return the test of whether a feature is on for a request.
	 * @param name the feature's name
	 * @return the test, which can be kept and shared between threads
	 * @throws IllegalArgumentException if there is no such feature
	 */
	Predicate<HttpServletRequest> get(String name);

	/**
	 * Return whether a feature is on for a request.
	 * @param name the feature's name
	 * @param request the request, whose user or else client decides a roll-out
	 * @return whether the feature is on
	 * @throws IllegalArgumentException if there is no such feature
	 */
	default boolean isOn(String name, HttpServletRequest request) {
		return get(name).test(request);
	}

}
