package dev.gatehouse.errors;

import java.time.DayOfWeek;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.UUID;

import com.fasterxml.jackson.annotation.JsonProperty;
import jakarta.validation.ConstraintViolationException;
import jakarta.validation.Valid;
import jakarta.validation.Validator;
import jakarta.validation.constraints.Email;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

import org.springframework.util.Assert;
import org.springframework.validation.annotation.Validated;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestHeader;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

import dev.gatehouse.ProblemException;
import dev.gatehouse.testing.Call;
import dev.gatehouse.testing.Logs;
import dev.gatehouse.testing.Reply;
import dev.gatehouse.testing.TestApp;
import dev.gatehouse.testing.WireTest;

import static org.assertj.core.api.Assertions.assertThat;

@WireTest(value = { InvalidInputWireTests.Handlers.class, InvalidInputWireTests.ProxiedHandlers.class,
		InvalidInputWireTests.Service.class }, sharedWith = FalseSuccessWireTests.class, yaml = """
				spring.jackson.deserialization.fail-on-unknown-properties: true
				""")
class InvalidInputWireTests {

	@Test
	void invalidBodyNamesEachFieldAsTheJsonDoes(TestApp app) {
		JsonNode problem = invalid(app.post("/orders").json("""
				{"e_mail": "hunter2", "lines": [{"qty": 1}, {"qty": 0}], "tags": {"a/b": " "}}"""));
		assertThat(problem.path("detail").asString()).isEqualTo("3 fields are invalid.");
		assertThat(problem.path("errors").get(0).toString()).isEqualTo("{\"in\":\"body\",\"pointer\":\"#/e_mail\","
				+ "\"field\":\"e_mail\",\"code\":\"Email\",\"detail\":\"must be a well-formed email address\"}");
		assertThat(problem.findValuesAsString("pointer")).containsExactly("#/e_mail", "#/lines/1/qty", "#/tags/a~1b");
		assertThat(problem.findValuesAsString("field")).containsExactly("e_mail", "lines[1].qty", "tags[a/b]");
	}

	@Test
	void messagesFollowTheClientsLanguage(TestApp app) {
		JsonNode problem = invalid(app.get("/items/0").header("Accept-Language", "de"));
		assertThat(problem.at("/errors/0/detail").asString()).startsWith("muss");
	}

	@Test
	void listOfFaultsIsBounded(TestApp app) {
		JsonNode problem = invalid(app.post("/lines").json("[" + "{\"qty\":0},".repeat(299) + "{\"qty\":0}]"));
		assertThat(problem.path("detail").asString()).isEqualTo("300 fields are invalid.");
		assertThat(problem.path("errors").size()).isEqualTo(100);
		assertThat(problem.at("/errors/0/pointer").asString()).isEqualTo("#/0/qty");
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|', textBlock = """
			{"lines": [{"qty": "hunter2"}]}    | #/lines/0/qty | TypeMismatch | must be an integer in range
			{"lines": [{"qty": 99999999999}]}  | #/lines/0/qty | TypeMismatch | must be an integer in range
			{"lines": "hunter2"}               | #/lines       | TypeMismatch | must be a list of valid values
			{"due": "hunter2"}                 | #/due         | TypeMismatch | must be a date
			{"day": "hunter2"}                 | #/day         | TypeMismatch | must be one of the allowed values
			{"extra": "hunter2"}               | #/extra       | Unknown      | is not a known field
			{"lines": [{"qty": 13}]}           | #/lines/0     | Invalid      | is invalid
			["hunter2"]                        | #             | TypeMismatch | has the wrong type or format
			""")
	void valueOfTheWrongTypeNamesItsField(String json, String pointer, String code, String detail, TestApp app) {
		JsonNode fault = invalid(app.post("/orders").json(json)).at("/errors/0");
		assertThat(List.of("pointer", "code", "detail")).map((name) -> fault.path(name).asString())
			.containsExactly(pointer, code, detail);
	}

	@Test
	void malformedJsonHasItsLineAndColumn(TestApp app) {
		Reply reply = app.post("/orders").json("{\n  \"e_mail\" \"hunter2\"}").send();
		JsonNode problem = reply.assertProblem(400, "MALFORMED_JSON");
		assertThat(problem.path("detail").asString()).isEqualTo("The body is not valid JSON at line 2, column 12.");
		assertThat(List.of(problem.path("line").asInt(), problem.path("column").asInt())).containsExactly(2, 12);
	}

	@ParameterizedTest
	@ValueSource(strings = { "{\"lines\": [{\"qty\": hunter2}]}", "{\"lines\": [", "{} {\"a\": \"hunter2\"}", " " })
	void otherMalformedJsonIsNotEchoed(String json, TestApp app) {
		Reply reply = app.post("/orders").json(json).send();
		reply.assertProblem(400, "MALFORMED_JSON");
		assertThat(reply.body()).doesNotContain("hunter2");
	}

	@Test
	void missingBodySaysSo(TestApp app) {
		app.post("/orders").json("").send().assertProblem(400, "BODY_REQUIRED");
	}

	@Test
	void problemThrownUnderJacksonComesThrough(TestApp app) {
		app.post("/orders").json("{\"lines\": [{\"qty\": 666}]}").send().assertProblem(409, "CONFLICT");
	}

	@ParameterizedTest
	@CsvSource(textBlock = """
			/items/0,                     path,   id,        Min
			/items/hunter2,               path,   id,        TypeMismatch
			/items/1?page-size=0,         query,  page-size, Min
			/items/1?page-size=hunter2,   query,  page-size, TypeMismatch
			/items/1?tag=a&tag=hunter2,   query,  tag[1],    Size
			/needs,                       query,  q,         Required
			/needs?q=1,                   header, X-Tenant,  Required
			/search?size=hunter2,         query,  size,      TypeMismatch
			/search?size=0,               query,  size,      Min
			/proxied/0,                   path,   number,    Min
			""")
	void invalidParameterSaysWhereItIs(String path, String in, String field, String code, TestApp app) {
		JsonNode problem = invalid(app.get(path));
		assertThat(problem.path("detail").asString()).isEqualTo("1 field is invalid.");
		assertThat(List.of("in", "field", "code")).map((name) -> problem.at("/errors/0/" + name).asString())
			.containsExactly(in, field, code);
		assertThat(problem.at("/errors/0").has("pointer")).isFalse();
	}

	@Test
	void formFieldIsToldFromTheQuery(TestApp app) {
		JsonNode problem = invalid(app.post("/search").body("application/x-www-form-urlencoded", "size=0"));
		assertThat(problem.at("/errors/0/in").asString()).isEqualTo("form");
	}

	@Test
	void applicationsOwnValidationIsListed(TestApp app) {
		assertThat(invalid(app.post("/manual").json("{\"qty\": 0}")).at("/errors/0/code").asString()).isEqualTo("Min");
	}

	@ParameterizedTest
	@ValueSource(strings = { "/bad-result", "/proxied-bad-result", "/bad-call" })
	void applicationsOwnMistakeIsAServerError(String path, TestApp app) {
		assertThat(app.get(path).send().assertProblem(500, "INTERNAL_SERVER_ERROR").has("errors")).isFalse();
		assertThat(Logs.warnings()).hasSize(1);
	}

	private static JsonNode invalid(Call call) {
		Reply reply = call.send();
		JsonNode problem = reply.assertProblem(400, "VALIDATION_FAILED");
		assertThat(problem.path("errors").toString() + problem.path("detail")).doesNotContain("hunter2", "java.");
		assertThat(Logs.warnings()).isEmpty();
		return problem;
	}

	record Order(@JsonProperty("e_mail") @Email String email, List<@Valid Line> lines,
			Map<String, @NotBlank String> tags, LocalDate due, DayOfWeek day) {
	}

	record Line(@JsonProperty("qty") @Min(1) int quantity) {

		Line {
			Assert.isTrue(quantity != 13, "hunter2");
			if (quantity == 666) {
				throw ProblemException.conflict("Too many.");
			}
		}

	}

	record Search(@Min(1) Integer size) {
	}

	@RestController
	static class Handlers {

		private final Validator validator;

		private final Service service;

		Handlers(Validator validator, Service service) {
			this.validator = validator;
			this.service = service;
		}

		@PostMapping("/orders")
		void order(@Valid @RequestBody Order order) {
		}

		@PostMapping("/lines")
		void lines(@RequestBody List<@Valid Line> lines) {
		}

		@GetMapping("/items/{id}")
		void item(@PathVariable @Min(1) long id, @RequestParam(name = "page-size", defaultValue = "1") @Min(1) int size,
				@RequestParam(required = false) List<@Size(max = 3) String> tag) {
		}

		@GetMapping("/needs")
		void needs(@RequestParam String q, @RequestHeader("X-Tenant") UUID tenant) {
		}

		@RequestMapping("/search")
		void search(@Valid Search search) {
		}

		@PostMapping("/manual")
		void manual(@RequestBody Line line) {
			throw new ConstraintViolationException(this.validator.validate(line));
		}

		@GetMapping("/bad-result")
		@Min(1)
		int badResult() {
			return 0;
		}

		@GetMapping("/bad-call")
		void badCall() {
			this.service.take(0);
		}

	}

	@RestController
	@Validated
	static class ProxiedHandlers {

		@GetMapping("/proxied/{number}")
		public void item(@PathVariable("number") @Min(1) long id) {
		}

		@GetMapping("/proxied-bad-result")
		@Min(1)
		public int badResult() {
			return 0;
		}

	}

	@Validated
	static class Service {

		public void take(@Min(1) int amount) {
		}

	}

}
