package dev.gatehouse;

import org.junit.jupiter.api.Test;

import dev.gatehouse.internal.settings.InvalidSettingException;
import dev.gatehouse.testing.Logs;
import dev.gatehouse.testing.Server;
import dev.gatehouse.testing.TestApp;
import dev.gatehouse.testing.TestRedis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatException;

class FailedStartTests {

	@Test
	void reportOnABadSettingIsNotBuriedUnderWarningsOfLeakedThreads() {
		try (TestRedis redis = TestRedis.standalone()) {
			TestApp.Builder app = redis.connect(TestApp.on(Server.TOMCAT))
				.properties("gatehouse.rate-limit.store=redis", "gatehouse.upload.max-files=-1");
			assertThatException().isThrownBy(app::start).withRootCauseInstanceOf(InvalidSettingException.class);
		}
		assertThat(Logs.from("org.apache.catalina")).extracting((event) -> event.getFormattedMessage())
			.anyMatch((message) -> message.contains("Stopping service"))
			.noneMatch((message) -> message.contains("appears to have started a thread"));
	}

}
