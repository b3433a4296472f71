package dev.gatehouse.session;

import java.util.List;

import org.junit.jupiter.api.Test;

import org.springframework.boot.session.autoconfigure.SessionAutoConfiguration;
import org.springframework.boot.session.data.redis.autoconfigure.SessionDataRedisAutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.annotation.web.configurers.AbstractHttpConfigurer;
import org.springframework.security.core.userdetails.User;
import org.springframework.security.core.userdetails.UserDetailsService;
import org.springframework.security.provisioning.InMemoryUserDetailsManager;
import org.springframework.security.web.SecurityFilterChain;

import dev.gatehouse.auth.AuthConfigurer;
import dev.gatehouse.testing.BootSecurity;
import dev.gatehouse.testing.Logs;
import dev.gatehouse.testing.RedisNode;
import dev.gatehouse.testing.Reply;
import dev.gatehouse.testing.Server;
import dev.gatehouse.testing.TestApp;
import dev.gatehouse.testing.TestRedis;

import static org.assertj.core.api.Assertions.assertThat;

class SharedSessionTests {

	@Test
	void logInOnOneInstanceHoldsOnAnother() {
		try (RedisNode redis = TestRedis.standalone();
				TestApp one = instance(redis, Server.TOMCAT);
				TestApp two = instance(redis, Server.JETTY)) {
			Reply login = Sessions.overHttps(one.post("/login"))
				.body("application/x-www-form-urlencoded", "username=ann&password=secret")
				.send();
			List<String> cookie = Sessions.cookie(login, "SESSION");
			assertThat(cookie).containsOnlyOnce("HttpOnly", "SameSite=Lax", "Secure");
			one.get("/start").header("Cookie", cookie.get(0)).send();

			Reply cart = two.get("/cart").header("Cookie", cookie.get(0)).send();
			assertThat(cart.body()).isEqualTo("apples");
			assertThat(Logs.accessFields(cart.requestId())).containsEntry("userName", "ann");
			two.post("/logout")
				.header("Cookie", cookie.get(0))
				.header("Sec-Fetch-Site", "cross-site")
				.send()
				.assertProblem(403, "CROSS_ORIGIN_REQUEST");

			two.post("/logout").header("Cookie", cookie.get(0)).send();
			Reply after = one.get("/cart").header("Cookie", cookie.get(0)).send();
			assertThat(after.header("Location")).endsWith("/login");
			assertThat(Sessions.cookie(after, "SESSION")).contains("HttpOnly", "SameSite=Lax").doesNotContain("Secure");
		}
	}

	private static TestApp instance(RedisNode redis, Server server) {
		return redis.connect(TestApp.on(server))
			.with(Sessions.class, LogIn.class)
			.autoConfigure(BootSecurity.autoConfigurations())
			.autoConfigure(SessionAutoConfiguration.class, SessionDataRedisAutoConfiguration.class)
			.yaml("gatehouse: { proxy.trusted: [loopback], csrf.enabled: true, auth.any-role: [shopper] }")
			.start();
	}

	@Configuration(proxyBeanMethods = false)
	static class LogIn {

		@Bean
		SecurityFilterChain security(HttpSecurity http) {
			return http.with(new AuthConfigurer())
				.formLogin(Customizer.withDefaults())
				.csrf(AbstractHttpConfigurer::disable)
				.build();
		}

		@Bean
		UserDetailsService users() {
			return new InMemoryUserDetailsManager(
					User.withUsername("ann").password("{noop}secret").roles("shopper").build());
		}

	}

}
