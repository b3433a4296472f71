package dev.gatehouse.body;

import java.util.List;
import java.util.Map;
import java.util.Set;

import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpStatus;
import org.springframework.util.StringUtils;

import dev.gatehouse.Stage;
import dev.gatehouse.body.BodyProperties.Duplicates;
import dev.gatehouse.internal.body.InputLimit;
import dev.gatehouse.internal.problem.StageRefusal;

/**
 * How many parameters a request may have, and what becomes of repeated ones.
 */
record ParameterRules(InputLimit max, Duplicates duplicates, Set<String> repeatable) {

	/**
	 * Count the parameters of a query string without decoding it.
	 */
	static int count(@Nullable String query) {
		int count = 0;
		for (int start = 0; query != null && start < query.length();) {
			int end = query.indexOf('&', start);
			count += (end != start) ? 1 : 0;
			start = (end < 0) ? query.length() : end + 1;
		}
		return count;
	}

	boolean allowsDuplicates() {
		return this.duplicates == Duplicates.ALLOW;
	}

	/**
	 * Empty brackets ask for a list, and Spring's forms send a checkbox's name again
	 * behind an underscore.
	 */
	boolean mayRepeat(String name) {
		return allowsDuplicates() || this.repeatable.contains(name) || name.contains("[]")
				|| (name.startsWith("_") && this.repeatable.contains(name.substring(1)));
	}

	/**
	 * Refuse or drop the repeated values.
	 */
	void review(Map<String, List<String>> parameters) {
		parameters.replaceAll((name, values) -> {
			if (values.size() < 2 || mayRepeat(name)) {
				return values;
			}
			if (this.duplicates == Duplicates.REJECT) {
				String shown = StringUtils.truncate(name);
				throw new StageRefusal(Stage.BODY, HttpStatus.BAD_REQUEST, "DUPLICATE_PARAMETER",
						"The parameter '" + shown + "' may be sent only once.")
					.with("parameter", shown);
			}
			return List.of(values.get(values.size() - 1));
		});
	}

}
