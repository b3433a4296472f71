package dev.gatehouse.docs;

import java.nio.file.Path;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.data.redis.autoconfigure.DataRedisAutoConfiguration;
import org.springframework.boot.env.RandomValuePropertySource;
import org.springframework.boot.test.context.runner.WebApplicationContextRunner;

import dev.gatehouse.testing.BootSecurity;
import dev.gatehouse.testing.Stack;
import dev.gatehouse.testing.TestRedis;

import static org.assertj.core.api.Assertions.assertThat;

class PagesTests {

	private static final Pattern YAML = Pattern.compile("^( *)```ya?ml\\n(.*?)^ *```",
			Pattern.DOTALL | Pattern.MULTILINE);

	private static final Pattern LINK = Pattern.compile("]\\((?!https?:)([^)#]*)(?:#([^)]+))?\\)");

	static Stream<Arguments> examples() {
		return Repository.pages()
			.stream()
			.flatMap((page) -> YAML.matcher(Repository.read(page))
				.results()
				.map((block) -> Arguments.of(page.getFileName(), block.group(2))));
	}

	@ParameterizedTest(name = "{0} [{index}]")
	@MethodSource("examples")
	void yamlExampleStartsAnApplication(Path page, String yaml) {
		WebApplicationContextRunner runner = Stack.whole()
			.withInitializer(Stack.yaml(yaml))
			.withInitializer((context) -> RandomValuePropertySource.addToEnvironment(context.getEnvironment()));
		if (yaml.matches("(?s).*\\bauth[.:].*")) {
			runner = runner.withConfiguration(AutoConfigurations.of(BootSecurity.autoConfigurations()));
		}
		try (TestRedis redis = yaml.contains("store: redis") ? TestRedis.standalone() : null) {
			if (redis != null) {
				runner = runner.withConfiguration(AutoConfigurations.of(DataRedisAutoConfiguration.class))
					.withPropertyValues(redis.properties());
			}
			runner.run((context) -> assertThat(context).hasNotFailed());
		}
	}

	@Test
	void linksLeadSomewhere() {
		for (Path page : Repository.pages()) {
			LINK.matcher(Repository.read(page).replaceAll("(?s)```.*?```|`[^`\\n]*`", "")).results().forEach((link) -> {
				Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
				assertThat(target).as("link in %s", page).exists();
				if (link.group(2) != null) {
					assertThat(anchors(target)).as("link in %s", page).contains(link.group(2));
				}
			});
		}
	}

	private static Stream<String> anchors(Path page) {
		return Repository.read(page)
			.lines()
			.filter((line) -> line.startsWith("#"))
			.map((heading) -> heading.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9 -]", "").strip().replace(' ', '-'));
	}

}
