package dev.gatehouse.headers;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

import dev.gatehouse.Stage;
import dev.gatehouse.testing.StageContract;

class HeadersAutoConfigurationTests extends StageContract {

	HeadersAutoConfigurationTests() {
		super(Stage.HEADERS, HeadersAutoConfiguration.class, HeadersFilter.class);
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|', textBlock = """
			x-frame-options=ALLOW-FROM a                                  | SAMEORIGIN, DENY
			referrer-policy=origin,nobody                                 | no-referrer
			hsts.max-age=-1s                                              | negative
			custom.Content-Length=3                                       | all responses can share
			custom.X-Name=Zoë                                             | ASCII
			content-security-policy.directives.scrip-src=self             | script-src
			content-security-policy.directives.img-src=self; object-src * | semicolon
			content-security-policy.directives.img-src=true               | needs a source
			""")
	void badValueStopsStartUp(String property, String advice) {
		assertRefused(property, advice);
	}

	@Test
	void preloadNeedsAYear() {
		assertRefused("hsts.preload=true", "365d", "gatehouse.headers.hsts.max-age=30d");
	}

}
