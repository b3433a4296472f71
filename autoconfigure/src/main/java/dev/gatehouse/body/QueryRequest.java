package dev.gatehouse.body;

import java.util.List;
import java.util.Map;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;

import dev.gatehouse.internal.body.ContentRequest;
import dev.gatehouse.internal.body.Refusals;

/**
 * A request without a body whose query string may repeat a parameter.
 */
final class QueryRequest extends ContentRequest {

	private final ParameterRules rules;

	QueryRequest(HttpServletRequest request, HttpServletResponse response, Refusals refusals, ParameterRules rules) {
		super(request, response, refusals);
		this.rules = rules;
	}

	/**
	 * Apply the rules now, whether or not anyone will ask for a parameter.
	 */
	QueryRequest reviewed() {
		getParameterMap();
		return this;
	}

	@Override
	protected Map<String, List<String>> contentParameters() {
		return Map.of();
	}

	@Override
	protected void review(Map<String, List<String>> parameters) {
		this.rules.review(parameters);
	}

}
