package dev.gatehouse.ratelimit;

import org.junit.jupiter.api.Test;

import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;

import dev.gatehouse.testing.Reply;
import dev.gatehouse.testing.TestApp;
import dev.gatehouse.testing.WireTest;

import static org.assertj.core.api.Assertions.assertThat;

@WireTest(value = RateLimitWireTests.Handlers.class, yaml = """
		gatehouse:
		  rate-limit.policies:
		    small: { paths: ["/small/**"], limit: 2, window: 3600 }
		""")
class RateLimitWireTests {

	@Test
	void admitsTheLimitAndThenRefuses(TestApp app) {
		Reply first = app.get("/small").send();
		assertThat(first.header("RateLimit-Policy")).isEqualTo("\"default\";q=1000;w=60, \"small\";q=2;w=3600");
		assertThat(first.header("RateLimit")).isEqualTo("\"default\";r=999;t=60, \"small\";r=1;t=3600");
		assertThat(app.get("/small").send().status()).isEqualTo(200);
		app.get("/small").send().assertProblem(429, "RATE_LIMITED");
	}

	@RestController
	static class Handlers {

		@RequestMapping("/**")
		String any() {
			return "ok";
		}

	}

}
