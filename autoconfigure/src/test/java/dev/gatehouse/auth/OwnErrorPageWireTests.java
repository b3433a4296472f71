package dev.gatehouse.auth;

import org.junit.jupiter.api.Test;

import org.springframework.boot.security.autoconfigure.SecurityAutoConfiguration;
import org.springframework.boot.security.autoconfigure.web.servlet.SecurityFilterAutoConfiguration;
import org.springframework.boot.security.autoconfigure.web.servlet.ServletWebSecurityAutoConfiguration;
import org.springframework.boot.webmvc.autoconfigure.error.ErrorViewResolver;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.security.web.authentication.logout.LogoutFilter;
import org.springframework.web.servlet.ModelAndView;
import org.springframework.web.servlet.View;

import dev.gatehouse.Stage;
import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.testing.Logs;
import dev.gatehouse.testing.Reply;
import dev.gatehouse.testing.TestApp;
import dev.gatehouse.testing.WireTest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.security.config.Customizer.withDefaults;

@WireTest(value = OwnErrorPageWireTests.Site.class, autoConfigure = { SecurityAutoConfiguration.class,
		ServletWebSecurityAutoConfiguration.class, SecurityFilterAutoConfiguration.class })
class OwnErrorPageWireTests {

	@Test
	void browserGetsTheApplicationsPageAndOtherClientsAProblem(TestApp app) {
		Reply page = app.post("/a").header("Accept", "text/html").send();
		assertThat(page.status()).isEqualTo(403);
		assertThat(page.body()).isEqualTo("Sorry: 403");
		assertThat(Logs.accessFields(page.requestId())).containsEntry("errorCode", "CSRF_TOKEN_INVALID");
		app.post("/a").send().assertProblem(403, "CSRF_TOKEN_INVALID");
	}

	@Test
	void refusalIsRecordedUnderTheAuthStage(TestApp app) {
		app.get("/a").send().assertProblem(401, "AUTHENTICATION_REQUIRED");
		assertThat(app.bean(Site.class).latest.getRefusedBy()).isEqualTo(Stage.AUTH);
	}

	@Configuration(proxyBeanMethods = false)
	static class Site {

		volatile Exchange latest;

		@Bean
		SecurityFilterChain security(HttpSecurity http) {
			return http.authorizeHttpRequests((requests) -> requests.anyRequest().authenticated())
				.httpBasic(withDefaults())
				.addFilterBefore((request, response, chain) -> {
					this.latest = Exchange.of(request);
					chain.doFilter(request, response);
				}, LogoutFilter.class)
				.build();
		}

		@Bean
		ErrorViewResolver pages() {
			View page = (model, request, response) -> response.getWriter().write("Sorry: " + response.getStatus());
			return (request, status, model) -> new ModelAndView(page);
		}

	}

}
