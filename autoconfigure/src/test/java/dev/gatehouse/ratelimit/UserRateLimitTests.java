package dev.gatehouse.ratelimit;

import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.stream.Stream;

import org.junit.jupiter.api.Test;

import org.springframework.boot.security.autoconfigure.SecurityAutoConfiguration;
import org.springframework.boot.security.autoconfigure.web.servlet.SecurityFilterAutoConfiguration;
import org.springframework.boot.security.autoconfigure.web.servlet.ServletWebSecurityAutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.security.core.userdetails.User;
import org.springframework.security.core.userdetails.UserDetailsService;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

import dev.gatehouse.testing.Reply;
import dev.gatehouse.testing.TestApp;
import dev.gatehouse.testing.WireTest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

@WireTest(value = UserRateLimitTests.Home.class, autoConfigure = { SecurityAutoConfiguration.class,
		ServletWebSecurityAutoConfiguration.class, SecurityFilterAutoConfiguration.class }, yaml = """
				gatehouse.rate-limit.policies:
				  default.window: 1h
				  user: { limit: 1, window: 1h, key: user }
				""")
class UserRateLimitTests {

	@Test
	void countsTheUsersThatSpringSecurityAuthenticates(TestApp app) {
		assertThat(Stream.of("ann:right", "ann:right", "bob:wrong", "bob:right")
			.map((credentials) -> app.get("/")
				.header("Authorization",
						"Basic " + Base64.getEncoder().encodeToString(credentials.getBytes(StandardCharsets.UTF_8)))
				.send()))
			.extracting(Reply::status, (reply) -> Handlers.left(reply, "default"))
			.containsExactly(tuple(200, 999L), tuple(429, 999L), tuple(401, 998L), tuple(200, 997L));
	}

	@RestController
	static class Home {

		@GetMapping("/")
		void home() {
		}

		@Bean
		static UserDetailsService users() {
			return (name) -> User.withUsername(name).password("{noop}right").build();
		}

	}

}
