package dev.gatehouse.internal.problem;

import java.io.IOException;
import java.net.URI;
import java.util.List;
import java.util.Random;

import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.context.ApplicationContext;
import org.springframework.http.HttpStatus;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.mock.web.MockHttpServletResponse;

import dev.gatehouse.ProblemCustomizer;
import dev.gatehouse.ProblemException;
import dev.gatehouse.ProblemWriter;
import dev.gatehouse.Stage;
import dev.gatehouse.testing.Logs;
import dev.gatehouse.testing.Stack;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

class ProblemsTests {

	@Test
	void anyPathGivesAnInstanceWithoutAHost() {
		Random random = new Random(9457);
		String alphabet = "/%2fzZ[]{}|\\ \"<>#?:@;.\0\né\ud83d";
		for (int i = 0; i < 5000; i++) {
			StringBuilder path = new StringBuilder("/");
			random.ints(random.nextInt(8), 0, alphabet.length())
				.forEach((index) -> path.append(alphabet.charAt(index)));
			URI instance = ProblemDescriber.instance(path.toString());
			assertThat(instance.getRawPath()).isEqualTo(instance.toASCIIString());
		}
		assertThat(ProblemDescriber.instance("/a%20b/c d/100%")).hasToString("/a%20b/c%20d/100%25");
	}

	@Test
	void memberCannotBreakTheShape() {
		Stack.alone().withBean(ProblemCustomizer.class, () -> (problem, failure, request) -> {
			problem.setStatus(200);
			problem.setProperty("status", "fine");
		}).run((context) -> {
			JsonNode problem = JsonMapper.shared()
				.readTree(send(context,
						ProblemException.conflict("\"</é>\n").with("ratio", Double.NaN).with("none", null))
					.getContentAsByteArray());
			assertThat(problem.path("status").asInt()).isEqualTo(409);
			assertThat(problem.path("detail").asString()).isEqualTo("\"</é>\n");
			assertThat(problem.path("ratio").asString()).isEqualTo("NaN");
			assertThat(problem.path("none").isNull()).isTrue();
		});
	}

	@Test
	void writerBeanReplacesTheFormat() {
		Stack.alone().withBean(ProblemWriter.class, () -> (problem, request, response) -> {
			response.setContentType("text/plain");
			response.getWriter().write(problem.getStatus() + " " + problem.getDetail());
		})
			.run((context) -> assertThat(send(context, ProblemException.conflict("No.")).getContentAsString())
				.isEqualTo("409 No."));
	}

	@Test
	void writerThatFailsGivesWayToTheDefault() {
		Stack.alone().withBean(ProblemWriter.class, () -> (problem, request, response) -> {
			response.getWriter().write("half");
			throw new IllegalStateException();
		}).run((context) -> {
			MockHttpServletResponse response = send(context, ProblemException.conflict("No.").withHeader("X-Why", "a"));
			assertThat(response.getContentAsString()).startsWith("{").contains("\"code\":\"CONFLICT\"");
			assertThat(response.getHeaders("X-Why")).containsExactly("a");
			assertThat(Logs.warnings()).hasSize(1);
		});
	}

	@Test
	void causesInARingEnd() {
		Exception first = new Exception();
		first.initCause(new Exception(first));
		assertThat(StageRefusal.find(first)).isNull();
	}

	@Test
	void exceptionRefusesWhatWouldBreakTheShape() {
		assertThatIllegalArgumentException().isThrownBy(() -> new ProblemException(HttpStatus.OK, "OK", "Fine."));
		assertThatIllegalArgumentException().isThrownBy(() -> ProblemException.conflict("No.").with("code", "X"));
	}

	@Test
	void factoriesAgreeWithTheCodesOfTheirStatuses() {
		assertThat(List.of(ProblemException.badRequest("."), ProblemException.unauthorized("."),
				ProblemException.forbidden("."), ProblemException.notFound("."), ProblemException.conflict("."),
				ProblemException.unprocessableContent("."), ProblemException.serviceUnavailable(".")))
			.allSatisfy((problem) -> assertThat(problem.getCode())
				.isEqualTo(StatusCodes.codeOf(problem.getStatusCode().value())));
	}

	private static MockHttpServletResponse send(ApplicationContext context, ProblemException problem)
			throws IOException {
		MockHttpServletResponse response = new MockHttpServletResponse();
		context.getBean(Problems.class).send(new MockHttpServletRequest("GET", "/"), response, problem, Stage.BODY);
		return response;
	}

}
