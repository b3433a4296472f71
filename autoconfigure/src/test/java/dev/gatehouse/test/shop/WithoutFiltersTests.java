package dev.gatehouse.test.shop;

import org.junit.jupiter.api.Test;

import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.security.oauth2.server.resource.autoconfigure.web.OAuth2ResourceServerWebSecurityAutoConfiguration;
import org.springframework.boot.webmvc.test.autoconfigure.AutoConfigureMockMvc;
import org.springframework.boot.webmvc.test.autoconfigure.WebMvcTest;
import org.springframework.test.web.servlet.assertj.MockMvcTester;

import static org.assertj.core.api.Assertions.assertThat;

@WebMvcTest(controllers = OrderController.class,
		properties = "spring.config.location=classpath:/dev/gatehouse/test/shop/",
		excludeAutoConfiguration = OAuth2ResourceServerWebSecurityAutoConfiguration.class)
@AutoConfigureMockMvc(addFilters = false)
class WithoutFiltersTests {

	@Test
	void handlersRunWithNoMiddlewareAndFeaturesStillHold(@Autowired MockMvcTester mvc) {
		assertThat(mvc.delete().uri("/orders/1")).hasStatusOk().doesNotContainHeader("X-Audited");
		assertThat(mvc.get().uri("/search")).hasStatus(404);
	}

}
