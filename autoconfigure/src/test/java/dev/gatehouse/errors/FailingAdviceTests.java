package dev.gatehouse.errors;

import java.io.EOFException;
import java.io.IOException;
import java.net.SocketException;
import java.util.NoSuchElementException;
import java.util.concurrent.Callable;

import jakarta.servlet.http.HttpServletResponse;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.webmvc.autoconfigure.WebMvcRegistrations;
import org.springframework.context.annotation.Bean;
import org.springframework.test.web.servlet.request.MockMvcRequestBuilders;
import org.springframework.test.web.servlet.setup.MockMvcBuilders;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.bind.annotation.RestControllerAdvice;
import org.springframework.web.client.ResourceAccessException;
import org.springframework.web.servlet.mvc.method.annotation.ExceptionHandlerExceptionResolver;

import dev.gatehouse.ProblemException;
import dev.gatehouse.testing.Logs;
import dev.gatehouse.testing.Reply;
import dev.gatehouse.testing.Stack;
import dev.gatehouse.testing.TestApp;
import dev.gatehouse.testing.WireTest;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * Exception handlers that fail in ways which Spring takes for a client that has left.
 */
@WireTest(value = { FailingAdviceTests.Handlers.class, FailingAdviceTests.Advice.class }, yaml = """
		gatehouse.routes.plain: { paths: ["/plain/**"], errors.enabled: false }
		""")
class FailingAdviceTests {

	@ParameterizedTest
	@ValueSource(strings = { "/eof", "/eof-later", "/broken-pipe" })
	void handlersFailureIsAnsweredAndBothAreLogged(String path, TestApp app) {
		app.get(path).send().assertProblem(500, "INTERNAL_SERVER_ERROR");
		assertThat(Logs.warnings()).satisfiesExactly(
				(event) -> assertThat(event.getThrowableProxy().getSuppressed()[0].getMessage()).contains("audit"),
				(event) -> assertThat(event.getThrowableProxy().getMessage()).isEqualTo("The handler failed"));
	}

	@Test
	void handlersFailureKeepsItsStatus(TestApp app) {
		app.get("/conflict").send().assertProblem(409, "CONFLICT");
		app.get("/upstream").send().assertProblem(502, "BAD_GATEWAY");
	}

	@Test
	void adviceThatMeansToSendNothingStillDoes(TestApp app) {
		Reply reply = app.get("/ignored").send();
		assertThat(reply.status()).isEqualTo(200);
		assertThat(reply.body()).isEmpty();
		assertThat(Logs.warnings()).isEmpty();
	}

	@Test
	void routeWithoutTheStageIsLeftToSpring(TestApp app) {
		assertThat(app.get("/plain/eof").send().status()).isEqualTo(200);
	}

	@Test
	void laterAutoConfigurationKeepsItsRegistrations() {
		Stack.whole()
			.withConfiguration(AutoConfigurations.of(Late.class))
			.run((context) -> assertThat(context).getBeanNames(WebMvcRegistrations.class).containsExactly("own"));
	}

	@Test
	void resolvedExceptionsAreLoggedUnderSpringsName() {
		Stack.whole()
			.withUserConfiguration(Handlers.class, Advice.class)
			.withPropertyValues("spring.mvc.log-resolved-exception=true")
			.run((context) -> {
				MockMvcBuilders.webAppContextSetup(context).build().perform(MockMvcRequestBuilders.get("/ignored"));
				assertThat(Logs.from(ExceptionHandlerExceptionResolver.class.getName())).hasSize(1);
			});
	}

	@AutoConfiguration(after = ErrorsAutoConfiguration.class)
	static class Late {

		@Bean
		@ConditionalOnMissingBean
		WebMvcRegistrations own() {
			return new WebMvcRegistrations() {
			};
		}

	}

	@RestController
	static class Handlers {

		@GetMapping({ "/eof", "/plain/eof" })
		String eof() {
			throw new ArithmeticException("The handler failed");
		}

		@GetMapping("/eof-later")
		Callable<String> eofLater() {
			return this::eof;
		}

		@GetMapping("/broken-pipe")
		void brokenPipe() {
			throw new SecurityException("The handler failed");
		}

		@GetMapping("/conflict")
		void conflict() {
			throw ProblemException.conflict("No.");
		}

		@GetMapping("/upstream")
		void upstream() {
			throw new ResourceAccessException("The call failed", new EOFException());
		}

		@GetMapping("/ignored")
		void ignored() {
			throw new NoSuchElementException();
		}

	}

	@RestControllerAdvice
	static class Advice {

		@ExceptionHandler({ ArithmeticException.class, ProblemException.class })
		String readAuditFile() throws IOException {
			throw new EOFException("The audit file is cut short");
		}

		@ExceptionHandler(SecurityException.class)
		void sendAuditEvent(HttpServletResponse response) throws IOException {
			throw new SocketException("Broken pipe to the audit service");
		}

		@ExceptionHandler
		void throwCause(ResourceAccessException failure) throws Throwable {
			throw failure.getCause();
		}

		@ExceptionHandler(NoSuchElementException.class)
		void ignore(HttpServletResponse response) {
		}

	}

}
