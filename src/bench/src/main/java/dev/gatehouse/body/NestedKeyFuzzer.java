package dev.gatehouse.body;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.Set;

import org.springframework.core.ResolvableType;
import org.springframework.util.Assert;

import dev.gatehouse.ProblemException;
import dev.gatehouse.internal.body.NestedKey;

/**
 * A key that parses is written back as it came, and translating it gives either a refusal
 * or paths that the binder can take within its bounds.
 */
public final class NestedKeyFuzzer {

	private NestedKeyFuzzer() {
	}

	public static void fuzzerTestOneInput(byte[] data) {
		String name = new String(data, StandardCharsets.UTF_8);
		NestedKey key = NestedKey.parse(name);
		Assert.state(key == null || key.toString().equals(name), "The key changed");
		try {
			new PropertyPaths(ResolvableType.forClass(Form.class), "form", 8, 256)
				.translate(Map.of(name, List.of("1,2")))
				.keySet()
				.forEach((path) -> Assert.state(!path.matches("(?s)(a|b|s)\\[0*[1-9]\\d{3,}].*"),
						"The index is unbounded"));
		}
		catch (ProblemException refusal) {
			Assert.state(refusal.getStatusCode().value() == 400, "The refusal is not a 400");
		}
	}

	record Form(String t, List<Form> a, String[] b, Set<String> c, Map<String, Form> m, List<List<String>> s, Form f) {

	}

}
