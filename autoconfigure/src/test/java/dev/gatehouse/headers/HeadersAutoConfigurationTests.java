package dev.gatehouse.headers;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.boot.test.context.runner.WebApplicationContextRunner;

import dev.gatehouse.Stage;
import dev.gatehouse.testing.Stack;

import static org.assertj.core.api.Assertions.assertThat;

class HeadersAutoConfigurationTests {

	private final WebApplicationContextRunner runner = Stack.alone(HeadersAutoConfiguration.class);

	@Test
	void isOnByDefault() {
		this.runner.run((context) -> assertThat(Stack.filter(context, Stage.HEADERS)).get()
			.isInstanceOf(DefaultHeadersFilter.class));
	}

	@ParameterizedTest
	@ValueSource(strings = { "gatehouse.headers.enabled=false", "gatehouse.enabled=false" })
	void canBeSwitchedOff(String property) {
		this.runner.withPropertyValues(property)
			.run((context) -> assertThat(Stack.filter(context, Stage.HEADERS)).isEmpty());
	}

	@Test
	void beanReplacesTheFilter() {
		HeadersFilter own = (request, response, chain) -> chain.doFilter(request, response);
		this.runner.withBean(HeadersFilter.class, () -> own)
			.run((context) -> assertThat(Stack.filter(context, Stage.HEADERS)).containsSame(own));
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
		this.runner.withPropertyValues("gatehouse.headers." + property)
			.run((context) -> assertThat(Stack.failure(context))
				.containsIgnoringCase("gatehouse.headers." + property.split("=")[0])
				.contains(advice));
	}

	@Test
	void preloadNeedsAYear() {
		this.runner.withPropertyValues("gatehouse.headers.hsts.preload=true", "gatehouse.headers.hsts.max-age=30d")
			.run((context) -> assertThat(Stack.failure(context)).contains("gatehouse.headers.hsts.preload", "365d"));
	}

}
