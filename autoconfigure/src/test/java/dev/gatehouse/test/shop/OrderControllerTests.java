package dev.gatehouse.test.shop;

import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;

import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.security.oauth2.server.resource.autoconfigure.web.OAuth2ResourceServerWebSecurityAutoConfiguration;
import org.springframework.boot.webmvc.test.autoconfigure.WebMvcTest;
import org.springframework.http.MediaType;
import org.springframework.test.web.servlet.assertj.MockMvcTester;
import org.springframework.test.web.servlet.assertj.MvcTestResult;

import dev.gatehouse.ratelimit.RateLimits;

import static org.assertj.core.api.Assertions.assertThat;

@WebMvcTest(controllers = OrderController.class,
		properties = "spring.config.location=classpath:/dev/gatehouse/test/shop/",
		excludeAutoConfiguration = OAuth2ResourceServerWebSecurityAutoConfiguration.class)
class OrderControllerTests {

	@Autowired
	private MockMvcTester mvc;

	@BeforeEach
	void resetQuotas(@Autowired RateLimits limits) {
		limits.resetAll();
	}

	@Test
	void missingTenantIsAProblem() {
		assertThat(this.mvc.get().uri("/orders")).hasStatus(400)
			.hasContentType(MediaType.APPLICATION_PROBLEM_JSON)
			.hasHeader("X-Content-Type-Options", "nosniff")
			.bodyJson()
			.extractingPath("$.code")
			.isEqualTo("BAD_REQUEST");
	}

	@RepeatedTest(2)
	void eachTestHasTheWholeQuotaAndNeedsNoRedis() {
		for (int i = 0; i < 2; i++) {
			assertThat(this.mvc.get().uri("/orders").header("X-Tenant", "acme")).hasBodyTextEqualTo("Orders of acme");
		}
		assertThat(this.mvc.get().uri("/orders").header("X-Tenant", "acme")).hasStatus(429)
			.containsHeader("Retry-After");
	}

	@Test
	void annotatedMiddlewareRuns() {
		assertThat(this.mvc.delete().uri("/orders/1").header("X-Tenant", "acme")).hasHeader("X-Audited", "true");
	}

	@Test
	void asyncHandlerKeepsItsHeaders() {
		assertThat(review("{\"text\":\"Fine\"}")).hasStatusOk()
			.containsHeader("X-Request-Id")
			.hasBodyTextEqualTo("{\"text\":\"Fine\"}");
	}

	@Test
	void errorsAreThoseOfProductionWithTheApplicationsCustomizer() {
		assertProblem(review("{}"), 400, "VALIDATION_FAILED");
		assertProblem(review("{\"text\":\"" + "x".repeat(200_000) + "\"}"), 413, "BODY_TOO_LARGE");
		assertProblem(this.mvc.get().uri("/missing").exchange(), 404, "NOT_FOUND");
		assertProblem(this.mvc.get().uri("/search").exchange(), 404, "NOT_FOUND");
		assertProblem(this.mvc.get().uri("/fails").exchange(), 500, "INTERNAL_SERVER_ERROR");
	}

	private MvcTestResult review(String json) {
		return this.mvc.post().uri("/reviews").contentType(MediaType.APPLICATION_JSON).content(json).exchange();
	}

	private static void assertProblem(MvcTestResult result, int status, String code) {
		assertThat(result).hasStatus(status)
			.bodyJson()
			.extractingPath("$")
			.asMap()
			.containsEntry("code", code)
			.containsEntry("support", "/help")
			.containsEntry("requestId", result.getResponse().getHeader("X-Request-Id"));
	}

}
