package dev.gatehouse.cache;

import java.security.Principal;
import java.util.UUID;
import java.util.concurrent.Callable;

import jakarta.servlet.Filter;
import jakarta.servlet.http.HttpServletRequest;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.http.HttpHeaders;
import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.authorization.AuthorizationDecision;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.method.configuration.EnableMethodSecurity;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.annotation.web.configuration.EnableWebSecurity;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.core.userdetails.User;
import org.springframework.security.core.userdetails.UserDetailsService;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.security.web.authentication.www.BasicAuthenticationFilter;
import org.springframework.util.ClassUtils;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

import dev.gatehouse.testing.Call;
import dev.gatehouse.testing.Reply;
import dev.gatehouse.testing.TestApp;
import dev.gatehouse.testing.WireTest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

@WireTest(value = { SecuredCacheWireTests.Handlers.class, SecuredCacheWireTests.Security.class,
		SecuredCacheWireTests.Documents.class }, yaml = """
				gatehouse.routes:
				  all: { paths: ["/**"], cache: { ttl: 10m, per-user: true } }
				  shared: { paths: ["/shared/**"], cache.ttl: 10m }
				""")
class SecuredCacheWireTests {

	@BeforeEach
	void grant(TestApp app) {
		app.bean(Security.class).setOpen(true);
	}

	@Test
	void securitysDefaultNoStoreGoesToTheClientButDoesNotStopTheCache(TestApp app) {
		Reply miss = app.get("/shared/page").send();
		Reply hit = app.get("/shared/page").send();
		assertThat(hit.body()).isEqualTo(miss.body());
		assertThat(hit.header("Cache-Control")).contains("no-store").isEqualTo(miss.header("Cache-Control"));
		assertThat(hit.header("X-Frame-Options")).isEqualTo(miss.header("X-Frame-Options"));
	}

	@Test
	void eachPrincipalHasItsOwnEntriesOrNone(TestApp app) {
		String ann = as("ann", app.get("/me")).body();
		assertThat(ann).startsWith("ann");
		assertThat(as("bob", app.get("/me")).body()).startsWith("bob");
		assertThat(as("ann", app.get("/me")).body()).isEqualTo(ann);
		assertThat(app.get("/me").send().status()).isEqualTo(401);
	}

	@Test
	void aPrincipalCountsEvenIfNoHeaderShowsIt(TestApp app) {
		String ann = app.get("/me").header("User-Agent", "ann").send().body();
		assertThat(app.get("/me").header("User-Agent", "bob").send().body()).startsWith("bob");
		assertThat(app.get("/me").header("User-Agent", "ann").send().body()).startsWith("ann").isEqualTo(ann);
		assertThat(app.get("/shared/page").header("User-Agent", "ann").send().header("Cache-Status"))
			.endsWith("credentials");
	}

	@ParameterizedTest
	@CsvSource({ "/by-filter,stored", "/by-controller,method-security", "/by-service,method-security",
			"/by-async-service,method-security" })
	void accessThatIsWithdrawnEndsAtOnce(String path, String outcome, TestApp app) {
		Reply allowed = as("ann", app.get(path));
		assertThat(allowed.status()).isEqualTo(200);
		assertThat(allowed.header("Cache-Status")).endsWith(outcome);
		app.bean(Security.class).setOpen(false);
		assertThat(as("ann", app.get(path)).status()).isEqualTo(403);
	}

	@Test
	void aPageThatMayHoldSecuritysNonceIsNotStored(TestApp app) {
		assumeTrue(ClassUtils.isPresent("org.springframework.security.web.header.ContentSecurityPolicyNonce", null));
		assertThat(app.get("/shared/page").header("Accept", "text/html").send().header("Cache-Status"))
			.endsWith("nonce");
	}

	private static Reply as(String user, Call call) {
		return call.header("Authorization", "Basic " + HttpHeaders.encodeBasicAuth(user, "secret", null)).send();
	}

	@Configuration(value = "access", proxyBeanMethods = false)
	@EnableWebSecurity
	@EnableMethodSecurity
	static class Security {

		private volatile boolean open;

		public boolean isOpen() {
			return this.open;
		}

		void setOpen(boolean open) {
			this.open = open;
		}

		@Bean
		SecurityFilterChain chain(HttpSecurity http) {
			Filter byAgent = (request, response, chain) -> {
				String agent = ((HttpServletRequest) request).getHeader("User-Agent");
				if (agent != null) {
					SecurityContextHolder.getContext()
						.setAuthentication(new TestingAuthenticationToken(agent, "", "ROLE_USER"));
				}
				chain.doFilter(request, response);
			};
			return http.httpBasic(Customizer.withDefaults())
				.addFilterBefore(byAgent, BasicAuthenticationFilter.class)
				.headers(
						(headers) -> headers.contentSecurityPolicy((csp) -> csp.policyDirectives("default-src 'self'")))
				.authorizeHttpRequests((requests) -> requests.requestMatchers("/shared/**")
					.permitAll()
					.requestMatchers("/by-filter")
					.access((user, context) -> new AuthorizationDecision(this.open))
					.anyRequest()
					.authenticated())
				.build();
		}

		@Bean
		UserDetailsService users() {
			return (name) -> User.withUsername(name).password("{noop}secret").roles("USER").build();
		}

	}

	static class Documents {

		@PreAuthorize("@access.open")
		public String read() {
			return "document";
		}

		public String unique() {
			return UUID.randomUUID().toString();
		}

	}

	@RestController
	static class Handlers {

		private final Documents documents;

		Handlers(Documents documents) {
			this.documents = documents;
		}

		@GetMapping({ "/shared/page", "/me", "/by-filter" })
		public String page(Principal user) {
			return ((user != null) ? user.getName() : "") + this.documents.unique();
		}

		@PreAuthorize("@access.open")
		@GetMapping("/by-controller")
		public String byController() {
			return "document";
		}

		@GetMapping("/by-service")
		public String byService() {
			return this.documents.read();
		}

		@GetMapping("/by-async-service")
		public Callable<String> byAsyncService() {
			return this.documents::read;
		}

	}

}
