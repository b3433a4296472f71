package dev.gatehouse.sanitize;

import java.util.List;
import java.util.Map;

import org.junit.jupiter.api.Test;
import tools.jackson.databind.annotation.JsonDeserialize;
import tools.jackson.databind.deser.jdk.StringDeserializer;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.WebApplicationContextRunner;
import org.springframework.core.ResolvableType;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;

import dev.gatehouse.sanitize.Clean.Step;
import dev.gatehouse.testing.Stack;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

class SanitizeAutoConfigurationTests {

	private final WebApplicationContextRunner runner = Stack.whole();

	@Test
	void missingSanitizerStopsStartUp() {
		this.runner.withClassLoader(new FilteredClassLoader("org.owasp"))
			.withBean(Posts.class)
			.run((context) -> assertThat(context).getFailure()
				.hasMessageContainingAll("Post.text", "owasp-java-html-sanitizer"));
	}

	@Test
	void mapperThatWouldNotCleanStopsStartUp() {
		this.runner.withBean(JsonMapper.class, JsonMapper::new)
			.withBean(Posts.class)
			.run((context) -> assertThat(context).getFailure()
				.hasMessageContainingAll("Posts#post", "JsonMapper.Builder"));
	}

	@Test
	void annotationThatCannotWorkIsReported() {
		Map.of(Number.class, "has no text", Both.class, "Choose one", Custom.class, "@JsonDeserialize")
			.forEach((type, advice) -> assertThatIllegalStateException()
				.isThrownBy(() -> CleanedTypes.check(ResolvableType.forClass(type), null))
				.withMessageContainingAll(type.getSimpleName() + ".value", advice));
	}

	@RestController
	static class Posts {

		@PostMapping("/posts")
		void post(@RequestBody List<Post> posts) {
		}

	}

	record Post(@Clean(Step.SAFE_HTML) String text) {
	}

	record Number(@Clean(Step.TRIM) int value) {
	}

	record Both(@Clean( {
			Step.STRIP_HTML, Step.SAFE_HTML }) String value){
	}

	record Custom(@Clean(Step.TRIM) @JsonDeserialize(using = StringDeserializer.class) String value) {
	}

}
