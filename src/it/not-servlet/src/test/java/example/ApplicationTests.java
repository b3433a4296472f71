package example;

import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.util.Map;

import org.junit.jupiter.api.Test;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

import static org.assertj.core.api.Assertions.assertThat;

class ApplicationTests {

	@Test
	void webFluxApplicationIsUntouched() throws Exception {
		try (ConfigurableApplicationContext context = start()) {
			URI uri = URI.create("http://127.0.0.1:" + context.getEnvironment().getProperty("local.server.port"));
			HttpResponse<String> response = HttpClient.newHttpClient()
				.send(HttpRequest.newBuilder(uri).build(), BodyHandlers.ofString());
			assertThat(response.body()).isEqualTo("hello");
			assertThat(response.headers().map()).doesNotContainKeys("X-Request-Id", "X-Frame-Options");
			assertThat(context.getClass().getName()).contains("Reactive");
			assertUntouched(context);
		}
	}

	@Test
	void nonWebApplicationIsUntouched() {
		try (ConfigurableApplicationContext context = start("--spring.main.web-application-type=none")) {
			assertUntouched(context);
		}
	}

	private static void assertUntouched(ConfigurableApplicationContext context) {
		assertThat(context.getBeanDefinitionNames()).noneMatch((name) -> name.contains("gatehouse"));
		assertThat(context.getEnvironment().getProperty("logging.pattern.correlation", "")).doesNotContain("requestId");
	}

	private static ConfigurableApplicationContext start(String... args) {
		SpringApplication application = new SpringApplication(Application.class);
		application.setDefaultProperties(Map.of("server.port", "0", "server.address", "127.0.0.1"));
		return application.run(args);
	}

	@SpringBootApplication
	@RestController
	static class Application {

		@GetMapping("/")
		String hello() {
			return "hello";
		}

	}

}
