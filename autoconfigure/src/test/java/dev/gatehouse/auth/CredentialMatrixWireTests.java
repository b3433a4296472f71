package dev.gatehouse.auth;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

import com.nimbusds.jose.JOSEObjectType;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.MACSigner;
import com.nimbusds.jwt.PlainJWT;
import org.junit.jupiter.api.Test;

import org.springframework.boot.security.autoconfigure.SecurityAutoConfiguration;
import org.springframework.boot.security.autoconfigure.UserDetailsServiceAutoConfiguration;
import org.springframework.boot.security.autoconfigure.web.servlet.SecurityFilterAutoConfiguration;
import org.springframework.boot.security.autoconfigure.web.servlet.ServletWebSecurityAutoConfiguration;

import dev.gatehouse.testing.Logs;
import dev.gatehouse.testing.Reply;
import dev.gatehouse.testing.TestApp;
import dev.gatehouse.testing.WireTest;

import static dev.gatehouse.auth.Credentials.bearer;
import static dev.gatehouse.auth.Credentials.claims;
import static dev.gatehouse.auth.Credentials.in;
import static dev.gatehouse.auth.Credentials.send;
import static org.assertj.core.api.Assertions.assertThat;

@WireTest(value = WhoAmI.class,
		autoConfigure = { SecurityAutoConfiguration.class, UserDetailsServiceAutoConfiguration.class,
				ServletWebSecurityAutoConfiguration.class, SecurityFilterAutoConfiguration.class },
		yaml = """
				gatehouse:
				  auth:
				    jwt:
				      issuer: https://login.example
				      audience: [notes, other]
				""" + "      secrets: [" + Credentials.SECRET + ", " + Credentials.OLD_SECRET + "]\n"
				+ "    api-keys.ci: { roles: [deployer], sha256: " + Credentials.KEY_HASH + " }\n" + """
						  routes:
						    open: { paths: ["/public/**"], auth.access: public }
						    maybe: { paths: ["/optional/**"], auth.access: optional }
						    admin: { paths: ["/admin/**"], auth.any-role: [admin, deployer] }
						    both: { paths: ["/both"], auth.all-roles: [admin, auditor] }
						    read: { paths: ["/posts/**"], methods: [GET], auth.access: public }
						  rate-limit.policies:
						    personal: { paths: ["/optional/quota"], key: user, limit: 2, window: 1h }
						    guesses: { paths: ["/guarded"], limit: 2, window: 1h, count: failures }
						""")
class CredentialMatrixWireTests {

	private static final List<String> CHECKED = List.of("/optional/a", "/private", "/admin/a");

	@Test
	void noCredentials(TestApp app) {
		assertThat(app.get("/public/a").send().body()).isEqualTo("nobody");
		assertThat(app.get("/optional/a").send().body()).isEqualTo("nobody");
		for (String path : List.of("/private", "/admin/a", "/", "/error", "/actuator/health", "/logout")) {
			Reply reply = app.get(path).header("Accept", "text/html").send();
			reply.assertProblem(401, "AUTHENTICATION_REQUIRED");
			assertThat(reply.lines("WWW-Authenticate")).containsExactly("Bearer", "ApiKey header=\"X-API-Key\"");
			assertThat(reply.lines("Set-Cookie")).isEmpty();
		}
	}

	@Test
	void validToken(TestApp app) {
		assertThat(send(app.get("/public/a"), bearer("ann")).body()).isEqualTo("nobody");
		for (String path : CHECKED) {
			Reply reply = send(app.post(path), bearer("ann", "admin"));
			assertThat(reply.body()).isEqualTo("ann");
			assertThat(reply.lines("Set-Cookie")).isEmpty();
			assertThat(reply.header("X-Frame-Options")).isEqualTo("SAMEORIGIN");
		}
	}

	@Test
	void wrongRole(TestApp app) {
		Reply reply = send(app.get("/admin/a"), bearer("bob", "user", "Admin"));
		reply.assertProblem(403, "ACCESS_DENIED");
		assertThat(reply.header("WWW-Authenticate")).isEqualTo("Bearer error=\"insufficient_scope\"");
		assertThat(Logs.accessFields(reply.requestId())).containsEntry("userName", "bob")
			.containsEntry("errorCode", "ACCESS_DENIED");
		send(app.get("/both"), bearer("bob", "admin")).assertProblem(403, "ACCESS_DENIED");
		assertThat(send(app.get("/both"), bearer("bob", "ROLE_admin", "auditor")).body()).isEqualTo("bob");
	}

	@Test
	void expiredToken(TestApp app) {
		assertRefused(app, bearer(claims("ann", "admin").expirationTime(in(-31))), "TOKEN_EXPIRED");
		assertThat(send(app.get("/private"), bearer(claims("ann").expirationTime(in(-1)))).body()).isEqualTo("ann");
	}

	@Test
	void wrongKey(TestApp app) {
		String secret = "another-secret-0123456789-0123456789";
		assertRefused(app, bearer(claims("ann", "admin"), JWSAlgorithm.HS256, secret), "TOKEN_INVALID");
		assertRefused(app, bearer(claims("ann").expirationTime(in(-99)), JWSAlgorithm.HS256, secret), "TOKEN_INVALID");
	}

	@Test
	void wrongAlgorithm(TestApp app) {
		assertRefused(app, bearer(claims("ann", "admin"), JWSAlgorithm.HS512, Credentials.SECRET), "TOKEN_INVALID");
		assertRefused(app, "Bearer " + new PlainJWT(claims("ann", "admin").build()).serialize(), "TOKEN_INVALID");
	}

	@Test
	void malformedToken(TestApp app) {
		for (String header : List.of("Bearer", "Bearer not a token", "Bearer aaa.bbb.ccc", "Bearer e30.e30.e30.e30.e30",
				"Bearer bnVsbA.bnVsbA.AAAA", bearer("ann") + "!")) {
			assertRefused(app, header, "TOKEN_INVALID");
		}
	}

	@Test
	void tokenWithWrongClaims(TestApp app) {
		Stream
			.of(claims("ann").expirationTime(null), claims(null), claims(" "), claims("ann").issuer("elsewhere"),
					claims("ann").issuer(null), claims("ann").audience("billing"), claims("ann").claim("aud", null),
					claims("ann").notBeforeTime(in(600)), claims("ann").claim("exp", "tomorrow"),
					claims("ann").claim("cnf", Map.of("jkt", "x")), claims("ann").claim("scope", List.of(Map.of())),
					claims("ann").audience("billing").expirationTime(in(-99)))
			.forEach((claims) -> send(app.get("/private"), bearer(claims)).assertProblem(401, "TOKEN_INVALID"));
	}

	@Test
	void onlyAccessTokensAreAccepted(TestApp app) throws Exception {
		for (String type : List.of("at+jwt", "logout+jwt")) {
			JWSHeader header = new JWSHeader.Builder(JWSAlgorithm.HS256).type(new JOSEObjectType(type)).build();
			assertThat(send(app.get("/private"), bearer(claims("ann"), header, new MACSigner(Credentials.SECRET)))
				.status()).isEqualTo(type.equals("at+jwt") ? 200 : 401);
		}
	}

	@Test
	void previousSecretStillVerifies(TestApp app) {
		assertThat(send(app.get("/private"), bearer(claims("ann"), JWSAlgorithm.HS256, Credentials.OLD_SECRET)).body())
			.isEqualTo("ann");
	}

	@Test
	void issuedTokenIsAccepted(TestApp app) {
		String token = app.bean(TokenIssuer.class).issue("ann", List.of("admin"), Duration.ofHours(1));
		assertThat(send(app.get("/admin/a"), "bearer " + token).body()).isEqualTo("ann");
	}

	@Test
	void apiKeyWorksOnTheSameRoutes(TestApp app) {
		for (String path : CHECKED) {
			Reply reply = app.post(path).header("X-API-Key", Credentials.KEY).send();
			assertThat(reply.body()).isEqualTo("ci");
			assertThat(reply.header("Cache-Control")).isEqualTo("private");
			assertThat(Logs.accessFields(reply.requestId())).containsEntry("userName", "ci");
			for (String wrong : List.of("guess", "", Credentials.KEY_HASH)) {
				app.get(path).header("X-API-Key", wrong).send().assertProblem(401, "API_KEY_INVALID");
			}
		}
		app.get("/both").header("X-API-Key", Credentials.KEY).send().assertProblem(403, "ACCESS_DENIED");
		assertThat(app.get("/public/a").header("X-API-Key", "guess").send().status()).isEqualTo(200);
	}

	@Test
	void tokenAndKeyTogetherMustBothBeValidAndTheTokenDecides(TestApp app) {
		assertThat(send(app.get("/private").header("X-API-Key", Credentials.KEY), bearer("ann")).body())
			.isEqualTo("ann");
		send(app.get("/admin/a").header("X-API-Key", Credentials.KEY), bearer("ann")).assertProblem(403,
				"ACCESS_DENIED");
		send(app.get("/private").header("X-API-Key", "guess"), bearer("ann")).assertProblem(401, "API_KEY_INVALID");
	}

	@Test
	void routeCoversOnlyItsMethods(TestApp app) {
		assertThat(app.request("HEAD", "/posts/1").send().status()).isEqualTo(200);
		app.post("/posts/1").send().assertProblem(401, "AUTHENTICATION_REQUIRED");
	}

	@Test
	void noSpellingGetsPastARule(TestApp app) {
		for (String path : List.of("/%61dmin/a", "/admin;x=1/a", "//admin/a", "/public/../admin/a", "/./admin/a",
				"/public/%2e%2e/admin/a", "/public/..;/admin/a", "/admin%2fa", "/admin", "/admin/", "/both/")) {
			assertThat(send(app.get(path), bearer("bob")).status()).as(path).isIn(400, 403);
		}
	}

	@Test
	void firewallRejectsInTheOneShape(TestApp app) {
		app.get("/public/a;x=1").send().assertProblem(400, "REQUEST_REJECTED");
		app.request("PROPFIND", "/public/a").send().assertProblem(400, "REQUEST_REJECTED");
	}

	@Test
	void quotaByUserFallsBackToTheAddress(TestApp app) {
		for (String user : Arrays.asList(bearer("ann"), bearer("bob"), null)) {
			assertThat(Stream.generate(() -> send(app.get("/optional/quota"), user).status()).limit(3))
				.containsExactly(200, 200, 429);
		}
	}

	@Test
	void failedCredentialsCountAgainstTheAddress(TestApp app) {
		assertThat(Stream.generate(() -> send(app.get("/guarded"), "Bearer guess").status()).limit(3))
			.containsExactly(401, 401, 429);
	}

	private static void assertRefused(TestApp app, String authorization, String code) {
		assertThat(send(app.get("/public/a"), authorization).body()).isEqualTo("nobody");
		for (String path : CHECKED) {
			Reply reply = send(app.get(path), authorization);
			reply.assertProblem(401, code);
			assertThat(reply.header("WWW-Authenticate")).isEqualTo("Bearer error=\"invalid_token\"");
			assertThat(Logs.accessFields(reply.requestId())).containsEntry("errorCode", code);
		}
		assertThat(Logs.warnings()).isEmpty();
		assertThat(Logs.all()).noneMatch((event) -> event.getFormattedMessage().contains(authorization));
	}

}
