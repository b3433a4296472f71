package dev.gatehouse.cors;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

import dev.gatehouse.Stage;
import dev.gatehouse.testing.Stack;
import dev.gatehouse.testing.StageContract;

import static org.assertj.core.api.Assertions.assertThat;

class CorsAutoConfigurationTests extends StageContract {

	CorsAutoConfigurationTests() {
		super(Stage.CORS, CorsAutoConfiguration.class, CrossOriginFilter.class,
				"gatehouse.cors.allowed-origins=https://app.example");
	}

	@Test
	void isOffUntilAnOriginIsListed() {
		Stack.alone(CorsAutoConfiguration.class)
			.run((context) -> assertThat(Stack.filter(context, Stage.CORS)).isEmpty());
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|', textBlock = """
			allowed-origins=app.example              | https://app.example
			allowed-origins=https://app.example/path | no path
			allowed-origins=https://*.example.com    | allowed-origin-patterns
			allowed-origin-patterns=*.example.com    | scheme
			allowed-methods=GET POST                 | own list entry
			max-age=-1                               | negative
			""")
	void badValueStopsStartUp(String property, String advice) {
		assertRefused(property, advice);
	}

	@ParameterizedTest
	@ValueSource(strings = { "allowed-origins=*", "allowed-origins=null", "allowed-origin-patterns=*",
			"allowed-origin-patterns=https://*", "allowed-origin-patterns=https://*.com:[*]",
			"allowed-origin-patterns=https://*example.com", "allowed-origin-patterns=https://example.*" })
	void credentialsForAnySiteStopStartUp(String property) {
		assertRefused(property, "gatehouse.cors.allow-credentials", "gatehouse.cors.allow-credentials=true");
	}

	@Test
	void credentialsGoWithPatternsForOnesOwnHosts() {
		this.runner.withPropertyValues("gatehouse.cors.allow-credentials=true",
				"gatehouse.cors.allowed-origin-patterns=https://*.example.com,http://localhost:[*],http://localhost:*")
			.run((context) -> assertThat(context).hasNotFailed());
	}

}
