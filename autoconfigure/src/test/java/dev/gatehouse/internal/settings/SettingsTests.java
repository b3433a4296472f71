package dev.gatehouse.internal.settings;

import java.util.Map;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

import org.springframework.boot.context.annotation.ImportCandidates;
import org.springframework.boot.test.context.runner.WebApplicationContextRunner;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import org.springframework.util.ClassUtils;

import dev.gatehouse.headers.HeadersAutoConfiguration;
import dev.gatehouse.internal.StageInfo;
import dev.gatehouse.internal.StageRegistration;
import dev.gatehouse.internal.exchange.RequestTarget;
import dev.gatehouse.testing.Stack;

import static org.assertj.core.api.Assertions.assertThat;

class SettingsTests {

	private final WebApplicationContextRunner runner = Stack.alone(HeadersAutoConfiguration.class);

	@Test
	void unknownKeyIsReportedWithValueOriginAndRemedy() {
		this.runner.withInitializer(Stack.yaml("gatehouse:\n  cors:\n    alowed-origins: https://app.example"))
			.run((context) -> assertThat(Stack.failure(context)).contains("Property: gatehouse.cors.alowed-origins",
					"Value: \"https://app.example\"", "application.yml] - 3:21",
					"Did you mean gatehouse.cors.allowed-origins?"));
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|',
			textBlock = """
					gatehouse.header.enabled: false                               | Did you mean gatehouse.headers?
					gatehouse.headers.hsts: false                                 | enabled, include-subdomains
					gatehouse.headers.x-frame-options.value: DENY                 | Check the indentation
					gatehouse.routes.a: { paths: /a, headers.hsts.maxage2: 1 }    | gatehouse.routes.a.headers.hsts.max-age?
					gatehouse.routes.a: { path: /a }                              | Did you mean gatehouse.routes.a.paths?
					gatehouse.routes.a: { paths: /a, request-id.header: Id }      | Move it to gatehouse.request-id.header
					gatehouse.routes.a: { headers.enabled: false }                | at least one path pattern
					gatehouse.routes.a: { paths: [] }                             | at least one path pattern
					gatehouse.routes.a: { paths: [/a, b] }                        | gatehouse.routes.a.paths[1]
					gatehouse.routes.a: { paths: ["/a/{b"] }                      | @RequestMapping
					gatehouse.routes.a: { paths: /a, methods: [PSOT] }            | not an HTTP method
					gatehouse.routes.a: { paths: /a, headers.x-frame-options: X } | Property: gatehouse.routes.a.headers.x-frame-options
					""")
	void mistakeStopsStartUp(String yaml, String report) {
		this.runner.withInitializer(Stack.yaml(yaml))
			.run((context) -> assertThat(Stack.failure(context)).contains(report));
	}

	@Test
	void misspeltSecretIsNotShown() {
		this.runner.withPropertyValues("gatehouse.atuh.jwt.secrts=hush")
			.run((context) -> assertThat(Stack.failure(context)).doesNotContain("hush"));
	}

	@Test
	void relaxedSpellingsAndEmptyHeadingsAreKnown() {
		this.runner.withInitializer(Stack.yaml("""
				gatehouse:
				  cors:
				  accessLog.slow_threshold: 2s
				  headers.custom."[X.Odd]": 1
				""")).run((context) -> assertThat(context).hasNotFailed());
	}

	@Test
	void environmentVariablesAreLetBeAndCanDefineRoutes() {
		Map<String, Object> variables = Map.of("GATEHOUSE_SERVICE_PORT", "80", "GATEHOUSE_PORT_80_TCP", "x",
				"GATEHOUSE_ROUTES_WIDGET_PATHS_0", "/widget/**", "GATEHOUSE_ROUTES_WIDGET_HEADERS_ENABLED", "false");
		this.runner.withSystemProperties("gatehouse.home=/opt")
			.withInitializer((context) -> context.getEnvironment()
				.getPropertySources()
				.addFirst(new SystemEnvironmentPropertySource("test-systemEnvironment", variables)))
			.run((context) -> {
				StageInfo headers = context.getBean(StageRegistration.class).getInfo();
				assertThat(headers.explain(RequestTarget.of("GET", "/widget/1"))).isNull();
				assertThat(headers.explain(RequestTarget.of("GET", "/other"))).isNotNull();
			});
	}

	@Test
	void everyListedSectionExists() {
		assertThat(ImportCandidates.load(Section.class, null).getCandidates()).isNotEmpty()
			.allSatisfy((name) -> assertThat(Section.class).isAssignableFrom(ClassUtils.resolveClassName(name, null)));
	}

}
