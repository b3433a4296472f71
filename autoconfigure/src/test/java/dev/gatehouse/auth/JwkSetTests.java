package dev.gatehouse.auth;

import java.time.Duration;
import java.util.List;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.MACSigner;
import com.nimbusds.jose.crypto.RSASSASigner;
import com.nimbusds.jose.jwk.ECKey;
import com.nimbusds.jose.jwk.RSAKey;
import com.nimbusds.jose.jwk.gen.RSAKeyGenerator;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

import dev.gatehouse.testing.BootSecurity;
import dev.gatehouse.testing.Reply;
import dev.gatehouse.testing.Server;
import dev.gatehouse.testing.TestApp;

import static dev.gatehouse.auth.Credentials.bearer;
import static dev.gatehouse.auth.Credentials.claims;
import static dev.gatehouse.auth.Credentials.send;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

class JwkSetTests {

	private static RSAKey rsa;

	@BeforeAll
	static void generateTheSlowKeyOnce() throws JOSEException {
		rsa = new RSAKeyGenerator(2048).generate();
	}

	@ParameterizedTest
	@EnumSource
	void verifiesWithFixedAlgorithmsAndSurvivesAHangingKeyServer(Server server) throws Exception {
		ECKey ec = KeyServer.newKey("ec");
		try (KeyServer keys = new KeyServer(ec, rsa);
				TestApp app = TestApp.on(server)
					.with(WhoAmI.class)
					.autoConfigure(BootSecurity.autoConfigurations())
					.properties("gatehouse.auth.jwt.jwk-set-uri=" + keys.uri(), "gatehouse.auth.jwt.timeout=1s",
							"gatehouse.auth.jwt.audience=notes")
					.start()) {
			assertThat(keys.requests).hasValue(0);
			String known = KeyServer.bearer(ec);
			await().atMost(Duration.ofSeconds(60)).until(() -> send(app.get("/a"), known).status() == 200);
			RSASSASigner signer = new RSASSASigner(rsa);
			assertThat(send(app.get("/a"), bearer(claims("bob"), new JWSHeader(JWSAlgorithm.RS256), signer)).body())
				.isEqualTo("bob");
			for (String wrong : List.of(KeyServer.bearer(KeyServer.newKey("ec")),
					bearer(claims("bob"), new JWSHeader(JWSAlgorithm.RS512), signer), bearer(claims("bob"),
							new JWSHeader(JWSAlgorithm.HS256), new MACSigner(rsa.toPublicKey().getEncoded())))) {
				send(app.get("/a"), wrong).assertProblem(401, "TOKEN_INVALID");
			}

			keys.hang();
			String unknown = KeyServer.bearer(KeyServer.newKey("new"));
			Reply reply = await().atMost(Duration.ofSeconds(60))
				.until(() -> send(app.get("/a"), unknown), (answer) -> answer.status() != 401);
			reply.assertProblem(503, "AUTH_UNAVAILABLE");
			assertThat(reply.header("Retry-After")).isEqualTo("5");
			assertThat(send(app.get("/a"), known).body()).isEqualTo("ann");
		}
	}

}
