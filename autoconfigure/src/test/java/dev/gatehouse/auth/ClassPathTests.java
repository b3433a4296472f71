package dev.gatehouse.auth;

import java.io.File;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import org.junit.jupiter.api.Test;

import dev.gatehouse.testing.BootSecurity;
import dev.gatehouse.testing.ForkedApp;
import dev.gatehouse.testing.Reply;
import dev.gatehouse.testing.Server;
import dev.gatehouse.testing.TestApp;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * A filtering class loader fools conditions only, so this leaves the jars out for real.
 */
class ClassPathTests {

	@Test
	void apiKeysNeedNothingButTheSecurityStarter() {
		try (ForkedApp app = forkWithout("oauth2|nimbus|actuator|spring-boot-health|tomcat-embed-core|boot-tomcat")) {
			assertThat(app.get("/a").header("X-API-Key", Credentials.KEY).send().body()).isEqualTo("ci");
			Reply reply = Credentials.send(app.get("/a"), "Bearer token");
			reply.assertProblem(401, "AUTHENTICATION_REQUIRED");
			assertThat(reply.header("WWW-Authenticate")).startsWith("ApiKey");
			assertThat(app.output()).doesNotContain("generated security password");
		}
	}

	private static ForkedApp forkWithout(String jars) {
		String classPath = System.getProperty("java.class.path");
		System.setProperty("java.class.path",
				Stream.of(classPath.split(File.pathSeparator))
					.filter((entry) -> !new File(entry).getName().matches(".*(" + jars + ").*\\.jar"))
					.collect(Collectors.joining(File.pathSeparator)));
		try {
			return TestApp.on(Server.JETTY)
				.with(WhoAmI.class)
				.autoConfigure(BootSecurity.autoConfigurations())
				.properties("gatehouse.auth.api-keys.ci.sha256=" + Credentials.KEY_HASH)
				.fork();
		}
		finally {
			System.setProperty("java.class.path", classPath);
		}
	}

}
