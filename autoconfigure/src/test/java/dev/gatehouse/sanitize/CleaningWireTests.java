package dev.gatehouse.sanitize;

import java.util.List;
import java.util.Map;
import java.util.Objects;

import jakarta.validation.Valid;
import jakarta.validation.constraints.Email;
import jakarta.validation.constraints.NotEmpty;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.annotation.JsonDeserialize;

import org.springframework.beans.propertyeditors.StringTrimmerEditor;
import org.springframework.web.bind.WebDataBinder;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.InitBinder;
import org.springframework.web.bind.annotation.ModelAttribute;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

import dev.gatehouse.testing.Multipart;
import dev.gatehouse.testing.Reply;
import dev.gatehouse.testing.TestApp;
import dev.gatehouse.testing.WireTest;

import static dev.gatehouse.sanitize.Clean.Step.LOWER_CASE;
import static dev.gatehouse.sanitize.Clean.Step.SAFE_HTML;
import static dev.gatehouse.sanitize.Clean.Step.STRIP_HTML;
import static dev.gatehouse.sanitize.Clean.Step.TRIM;
import static org.assertj.core.api.Assertions.assertThat;

@WireTest(CleaningWireTests.Handlers.class)
class CleaningWireTests {

	private static final String FORM = "application/x-www-form-urlencoded";

	@Test
	void jsonAndFormsAreCleanedAlikeBeforeValidation(TestApp app) {
		String expected = "SignUp[email=ann@example.com, name=O'Neil & Sons, bio=<b>Hi</b>, password= Secret , "
				+ "tags=[a, b], pets=[Pet[name=rex]], links={Home=x}]";
		Reply json = app.post("/json")
			.json("""
					{"email":" Ann@Example.com\u00a0","name":"<i>O'Neil</i> & Sons","bio":"<b onclick='x'>Hi</b><script>x</script>",
					"password":" Secret ","tags":[" a","b "],"pets":[{"name":"REX"}],"links":{"Home":" x "}}""")
			.send();
		assertThat(json.body()).isEqualTo(expected);
		Reply form = app.post("/form")
			.body(FORM,
					"email=+Ann@Example.com%C2%A0&name=<i>O'Neil</i>+%26+Sons&bio=<b+onclick='x'>Hi</b><script>x</script>"
							+ "&password=+Secret+&tags[0]=+a&tags[1]=b+&pets[0][name]=REX&links[Home]=+x+")
			.send();
		assertThat(form.body()).isEqualTo(expected);
	}

	@Test
	void validationSeesWhatIsLeft(TestApp app) {
		app.post("/json").json("{\"name\":\" <br> \"}").send().assertProblem(400, "VALIDATION_FAILED");
		app.post("/form").body(FORM, "name=+<br>+").send().assertProblem(400, "VALIDATION_FAILED");
	}

	@ParameterizedTest
	@ValueSource(strings = { "text=<b>x</b>", "Text=<b>x</b>", "!text=<b>x</b>", "text[]=<b>x</b>" })
	void noSpellingOfANameEscapesCleaning(String form, TestApp app) {
		assertThat(app.post("/bean").body(FORM, form).send().body()).isEqualTo("x");
	}

	@Test
	void everySourceOfABoundValueIsCleaned(TestApp app) {
		assertThat(app.post("/bean").header("T-ext", "<b>x</b>").send().body()).isEqualTo("x");
		assertThat(app.post("/bean/%3Cb%3Ex").send().body()).isEqualTo("x");
		assertThat(new Multipart().field("text", "<b>x</b>").send(app.post("/bean")).body()).isEqualTo("x");
		assertThat(app.post("/form").header("name", "<b>x</b>").send().body()).contains("name=x,");
	}

	@ParameterizedTest
	@ValueSource(strings = { "/json-bean", "/json-built", "/json-explicit" })
	void everyWayOfBuildingFromJsonIsCleaned(String path, TestApp app) {
		assertThat(app.post(path).json("{\"text\":\"<b>x</b>\"}").send().body()).isEqualTo("x");
		assertThat(app.post(path).json("{\"text\":null}").send().status()).isEqualTo(200);
	}

	@Test
	void handlerParameterIsCleaned(TestApp app) {
		assertThat(app.get("/search?q=+Ann+&other=+Ann+").send().body()).isEqualTo("ann| Ann ");
	}

	@RestController
	static class Handlers {

		@InitBinder("comment")
		void useAnEditor(WebDataBinder binder) {
			binder.registerCustomEditor(String.class, new StringTrimmerEditor(true));
		}

		@PostMapping("/json")
		String json(@Valid @RequestBody SignUp signUp) {
			return signUp.toString();
		}

		@PostMapping("/form")
		String form(@Valid SignUp signUp) {
			return signUp.toString();
		}

		@PostMapping({ "/bean", "/bean/{text}" })
		String bean(@ModelAttribute Comment comment) {
			return comment.getText();
		}

		@PostMapping("/json-bean")
		String jsonBean(@RequestBody Comment comment) {
			return comment.getText();
		}

		@PostMapping("/json-built")
		String jsonBuilt(@RequestBody Built built) {
			return built.text;
		}

		@PostMapping("/json-explicit")
		String jsonExplicit(@RequestBody Explicit explicit) {
			return explicit.text();
		}

		@GetMapping("/search")
		String search(@RequestParam @Clean({ TRIM, LOWER_CASE }) String q, @RequestParam String other) {
			return q + "|" + other;
		}

	}

	record SignUp(@Clean( {
			TRIM, LOWER_CASE }) @Email String email, @Clean({ TRIM, STRIP_HTML }) @NotEmpty String name,
			@Clean(SAFE_HTML) String bio, String password, @Clean(TRIM) List<String> tags, List<Pet> pets,
			@Clean(TRIM) Map<String, String> links){
	}

	record Pet(@Clean(LOWER_CASE) String name) {
	}

	record Explicit(@Clean(STRIP_HTML) String text) {

		Explicit(String text) {
			this.text = Objects.requireNonNullElse(text, "");
		}

	}

	public static class Comment {

		@Clean(STRIP_HTML)
		private String text;

		public String getText() {
			return this.text;
		}

		public void setText(String text) {
			this.text = text;
		}

	}

	@JsonDeserialize(builder = Built.Builder.class)
	static final class Built {

		@Clean(STRIP_HTML)
		private String text;

		static class Builder {

			private final Built built = new Built();

			Builder withText(String text) {
				this.built.text = text;
				return this;
			}

			Built build() {
				return this.built;
			}

		}

	}

}
