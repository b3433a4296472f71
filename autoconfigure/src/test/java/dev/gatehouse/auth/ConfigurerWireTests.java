package dev.gatehouse.auth;

import org.junit.jupiter.api.Test;

import org.springframework.boot.security.autoconfigure.SecurityAutoConfiguration;
import org.springframework.boot.security.autoconfigure.UserDetailsServiceAutoConfiguration;
import org.springframework.boot.security.autoconfigure.web.servlet.SecurityFilterAutoConfiguration;
import org.springframework.boot.security.autoconfigure.web.servlet.ServletWebSecurityAutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.http.HttpHeaders;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.http.SessionCreationPolicy;
import org.springframework.security.core.userdetails.User;
import org.springframework.security.core.userdetails.UserDetailsService;
import org.springframework.security.web.SecurityFilterChain;

import dev.gatehouse.testing.Reply;
import dev.gatehouse.testing.TestApp;
import dev.gatehouse.testing.WireTest;

import static dev.gatehouse.auth.Credentials.send;
import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.security.config.Customizer.withDefaults;

/**
 * An application with chains of its own, one of which applies the auth settings.
 */
@WireTest(value = { WhoAmI.class, ConfigurerWireTests.Chains.class },
		autoConfigure = { SecurityAutoConfiguration.class, UserDetailsServiceAutoConfiguration.class,
				ServletWebSecurityAutoConfiguration.class, SecurityFilterAutoConfiguration.class },
		yaml = "gatehouse.auth.api-keys.ci.sha256: " + Credentials.KEY_HASH + "\n" + """
				gatehouse.routes:
				  admin: { paths: ["/*/admin"], auth.any-role: [admin] }
				  open: { paths: ["/app/open", "/app/closed"], auth.access: public }
				""")
class ConfigurerWireTests {

	private static final String ANN = "Basic " + HttpHeaders.encodeBasicAuth("ann", "secret", null);

	@Test
	void keysWorkWithoutACsrfTokenOrASession(TestApp app) {
		Reply reply = app.post("/app/a").header("X-API-Key", Credentials.KEY).send();
		assertThat(reply.body()).isEqualTo("ci");
		assertThat(reply.lines("Set-Cookie")).isEmpty();
		app.post("/app/open").send().assertProblem(403, "CSRF_TOKEN_INVALID");
	}

	@Test
	void browsersAreSentToLogInAndOtherClientsAreChallenged(TestApp app) {
		assertThat(app.get("/app/a").header("Accept", "text/html").send().header("Location")).endsWith("/login");
		Reply reply = app.get("/app/a").header("Accept", "*/*").send();
		reply.assertProblem(401, "AUTHENTICATION_REQUIRED");
		assertThat(reply.header("WWW-Authenticate")).startsWith("ApiKey");
	}

	@Test
	void requestMustPassBothSetsOfRules(TestApp app) {
		assertThat(app.get("/app/open").send().body()).isEqualTo("nobody");
		app.get("/app/admin").header("X-API-Key", Credentials.KEY).send().assertProblem(403, "ACCESS_DENIED");
		assertThat(app.get("/app/closed").header("Accept", "*/*").send().status()).isEqualTo(401);
	}

	@Test
	void otherChainKeepsItsDefaultButNotAgainstARoute(TestApp app) {
		assertThat(app.get("/legacy/a").send().body()).isEqualTo("nobody");
		app.get("/legacy/admin").send().assertProblem(401, "AUTHENTICATION_REQUIRED");
		assertThat(send(app.get("/legacy/admin"), ANN).body()).isEqualTo("ann");
	}

	@Test
	void requestThatNoChainMatchesIsDenied(TestApp app) {
		app.get("/elsewhere").send().assertProblem(401, "AUTHENTICATION_REQUIRED");
		assertThat(app.get("/elsewhere").header("X-API-Key", Credentials.KEY).send().body()).isEqualTo("ci");
	}

	@Configuration(proxyBeanMethods = false)
	static class Chains {

		@Bean
		SecurityFilterChain security(HttpSecurity http) {
			http.securityMatcher("/app/**")
				.sessionManagement((sessions) -> sessions.sessionCreationPolicy(SessionCreationPolicy.IF_REQUIRED))
				.authorizeHttpRequests(
						(requests) -> requests.requestMatchers("/app/closed").denyAll().anyRequest().permitAll());
			return http.with(new AuthConfigurer()).formLogin(withDefaults()).build();
		}

		@Bean
		SecurityFilterChain legacy(HttpSecurity http) {
			return http.securityMatcher("/legacy/**").httpBasic(withDefaults()).build();
		}

		@Bean
		UserDetailsService users() {
			return (name) -> User.withUsername(name).password("{noop}secret").roles("admin").build();
		}

	}

}
