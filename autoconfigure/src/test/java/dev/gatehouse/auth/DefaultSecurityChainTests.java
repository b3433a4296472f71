package dev.gatehouse.auth;

import java.util.List;
import java.util.stream.Stream;

import org.h2.server.web.JakartaWebServlet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

import org.springframework.boot.web.servlet.ServletRegistrationBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.annotation.web.configurers.HeadersConfigurer;
import org.springframework.security.oauth2.server.resource.web.BearerTokenResolver;
import org.springframework.security.oauth2.server.resource.web.HeaderBearerTokenResolver;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.web.servlet.function.RouterFunction;
import org.springframework.web.servlet.function.RouterFunctions;
import org.springframework.web.servlet.function.ServerResponse;

import dev.gatehouse.testing.BootSecurity;
import dev.gatehouse.testing.Reply;
import dev.gatehouse.testing.Server;
import dev.gatehouse.testing.TestApp;

import static org.assertj.core.api.Assertions.assertThat;

class DefaultSecurityChainTests {

	private static final String KEY = "gatehouse.auth.api-keys.ci.sha256=" + Credentials.KEY_HASH;

	@ParameterizedTest
	@EnumSource
	void graphiqlNeedsNoTokenAndTheH2ConsoleWorksUnderTheAdvisedRoute(Server server) {
		TestApp.Builder builder = app(server).with(Consoles.class)
			.contextPath("/ctx")
			.properties(KEY, "spring.h2.console.enabled=true", "spring.graphql.graphiql.enabled=true",
					"gatehouse.csrf.enabled=true");
		String advice;
		try (TestApp app = builder.start()) {
			assertThat(app.get("/graphiql?path=/graphql").send().body()).isEqualTo("GraphiQL");
			Stream.of(app.post("/graphql"), app.post("/graphiql"), app.get("/h2-console/"))
				.forEach((call) -> call.send().assertProblem(401, "AUTHENTICATION_REQUIRED"));
			advice = assertThat(app.bean(AuthInfo.class).warnings()).singleElement().actual();
		}
		try (TestApp app = builder.yaml(advice.substring(advice.indexOf("gatehouse:"))).start()) {
			assertThat(app.bean(AuthInfo.class).warnings()).isEmpty();
			String session = app.get("/h2-console/").send().body().replaceAll("(?s).*(jsessionid=\\w+).*", "$1");
			Reply frames = post(app, "login.do?" + session,
					"driver=org.h2.Driver&url=jdbc:h2:mem:console&user=&password=");
			assertThat(frames.body()).contains("<frameset");
			assertThat(frames.header("X-Frame-Options")).isEqualTo("SAMEORIGIN");
			assertThat(post(app, "query.do?" + session, "sql=select+6*7").body()).contains("<td>42</td>");
			app.get("/h2-console/logout.do?" + session).send();
		}
	}

	private static Reply post(TestApp app, String page, String form) {
		return app.post("/h2-console/" + page)
			.header("Sec-Fetch-Site", "same-origin")
			.body("application/x-www-form-urlencoded", form)
			.send();
	}

	@Test
	void headersThatABeanChoosesForEveryChainStay() {
		try (TestApp app = app(Server.TOMCAT).with(StrictHeaders.class, Consoles.class).properties(KEY).start()) {
			Reply reply = app.get("/a").header("X-API-Key", Credentials.KEY).send();
			assertThat(reply.header("X-Frame-Options")).isEqualTo("DENY");
			assertThat(reply.header("Permissions-Policy")).isEqualTo("camera=()");
			// GraphiQL is not switched on.
			assertThat(app.get("/graphiql").send().status()).isEqualTo(401);
		}
	}

	@Test
	void answerToATokenOutsideAuthorizationIsKeptFromSharedCaches() {
		try (TestApp app = app(Server.TOMCAT).bean(BearerTokenResolver.class, new HeaderBearerTokenResolver("X-Token"))
			.properties("gatehouse.auth.jwt.secrets=" + Credentials.SECRET)
			.start()) {
			Reply reply = app.get("/a").header("X-Token", Credentials.bearer("ann").replace("Bearer ", "")).send();
			assertThat(reply.body()).isEqualTo("ann");
			assertThat(reply.header("Cache-Control")).isEqualTo("private");
		}
	}

	@Test
	void inReportOnlyModeSettingsStillHoldAndSpringSecuritySendsItsHeaders() {
		try (TestApp app = app(Server.TOMCAT).properties(KEY, "gatehouse.mode=report-only").start()) {
			assertThat(app.get("/a").send().status()).isEqualTo(401);
			Reply reply = app.get("/a").header("X-API-Key", Credentials.KEY).send();
			assertThat(reply.body()).isEqualTo("ci");
			assertThat(reply.header("X-Frame-Options")).isEqualTo("DENY");
		}
	}

	@Test
	void inReportOnlyModeAChainWithoutSettingsAnswersAsItDid() {
		try (TestApp app = app(Server.TOMCAT).with(OwnChain.class).properties("gatehouse.mode=report-only").start();
				TestApp bare = app(Server.TOMCAT).with(OwnChain.class).withoutStarter().start()) {
			for (String path : List.of("/a", "/a;x=1")) {
				Reply expected = bare.get(path).send();
				Reply reply = app.get(path).send();
				assertThat(reply.status()).isEqualTo(expected.status());
				assertThat(reply.header("Content-Type")).isEqualTo(expected.header("Content-Type"));
			}
		}
	}

	private static TestApp.Builder app(Server server) {
		return TestApp.on(server).with(WhoAmI.class).autoConfigure(BootSecurity.autoConfigurations());
	}

	/**
	 * The beans of Spring Boot's modules for the two, by their names.
	 */
	@Configuration(proxyBeanMethods = false)
	static class Consoles {

		@Bean
		ServletRegistrationBean<JakartaWebServlet> h2Console() {
			ServletRegistrationBean<JakartaWebServlet> console = new ServletRegistrationBean<>(new JakartaWebServlet(),
					"/h2-console/*");
			console.addInitParameter("properties", "null");
			console.addInitParameter("ifNotExists", "");
			return console;
		}

		@Bean
		RouterFunction<ServerResponse> graphQlRouterFunction() {
			return RouterFunctions.route().GET("/graphiql", (request) -> ServerResponse.ok().body("GraphiQL")).build();
		}

	}

	@Configuration(proxyBeanMethods = false)
	static class StrictHeaders {

		@Bean
		Customizer<HeadersConfigurer<HttpSecurity>> headers() {
			return (headers) -> headers.permissionsPolicyHeader((permissions) -> permissions.policy("camera=()"));
		}

	}

	@Configuration(proxyBeanMethods = false)
	static class OwnChain {

		@Bean
		SecurityFilterChain security(HttpSecurity http) {
			return http.authorizeHttpRequests((requests) -> requests.anyRequest().authenticated()).build();
		}

	}

}
