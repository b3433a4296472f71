package dev.gatehouse.docs;

import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import org.junit.jupiter.api.Test;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * Holds the codes in the source against the tables on the stages' pages, and generates
 * the list of them all.
 */
class ErrorCodeTests {

	private static final Pattern ROW = Pattern.compile("^\\| `([A-Z_]+)` \\| (\\d{3}) \\|", Pattern.MULTILINE);

	/** A code is an argument or a constant. */
	private static final Pattern LITERAL = Pattern.compile("\"([A-Z]{3,}(?:_[A-Z]+)+|[A-Z]{4,})\"[,;]");

	private static final Pattern NOT_A_CODE = Pattern.compile("HEAD|POST|PATCH|DELETE|OPTIONS|TRACE|QUERY|OTHER");

	@Test
	void everyCodeIsDocumentedAndListed() throws IOException {
		Map<String, Set<String>> statuses = new TreeMap<>();
		Map<String, Set<String>> pages = new HashMap<>();
		for (Path page : Repository.files("docs", ".md")) {
			String name = page.getFileName().toString();
			String[] parts = Repository.read(page).split("\n## Error codes\n");
			ROW.matcher((parts.length > 1) ? parts[1] : "").results().forEach((row) -> {
				statuses.computeIfAbsent(row.group(1), (code) -> new TreeSet<>()).add(row.group(2));
				pages.computeIfAbsent(row.group(1), (code) -> new TreeSet<>())
					.add("[" + name.replace(".md", "") + "](" + name + "#error-codes)");
			});
		}
		Set<String> codes = codesInSource();
		assertThat(codes).filteredOn((code) -> !pages.containsKey(code)).as("codes on no page").isEmpty();
		assertThat(pages.keySet()).filteredOn((code) -> !codes.contains(code)).as("codes in no source").isEmpty();
		assertThat(pages.entrySet()).filteredOn((code) -> code.getValue().size() > 1)
			.as("codes stated twice")
			.isEmpty();
		StringBuilder list = new StringBuilder("""
				# Error codes

				Every `code` that a [problem](errors.md) from Gatehouse can have, generated from the stages' pages. A
				status with no code here has `HTTP_<status>`.

				| Code | Status | Described in |
				|---|---|---|
				""");
		statuses.forEach((code, status) -> list.append("| `" + code + "` | " + String.join(", ", status) + " | "
				+ String.join(", ", pages.get(code)) + " |\n"));
		Repository.assertGenerated("docs/error-codes.md", list);
	}

	private static Set<String> codesInSource() {
		return Repository.files("autoconfigure/src/main/java", ".java")
			.stream()
			.map(Repository::read)
			.filter((source) -> Stream.of("ProblemException", "StageRefusal", ".refusal(", "InputLimit", ".explain(")
				.anyMatch(source::contains))
			.flatMap((source) -> LITERAL.matcher(source).results())
			.map((literal) -> literal.group(1))
			.filter(NOT_A_CODE.asMatchPredicate().negate())
			.collect(Collectors.toSet());
	}

}
