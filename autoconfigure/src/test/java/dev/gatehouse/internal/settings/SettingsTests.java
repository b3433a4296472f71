package dev.gatehouse.internal.settings;

import java.io.IOException;
import java.net.URL;
import java.util.ArrayList;
import java.util.Enumeration;
import java.util.List;
import java.util.Map;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.boot.context.annotation.ImportCandidates;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.test.context.runner.WebApplicationContextRunner;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import org.springframework.mock.env.MockEnvironment;
import org.springframework.util.ClassUtils;
import org.springframework.util.unit.DataSize;

import dev.gatehouse.compression.CompressionAutoConfiguration;
import dev.gatehouse.headers.HeadersAutoConfiguration;
import dev.gatehouse.internal.exchange.RequestTarget;
import dev.gatehouse.internal.route.Routes;
import dev.gatehouse.internal.stage.StageInfo;
import dev.gatehouse.internal.stage.StageRegistration;
import dev.gatehouse.requestid.RequestIdAutoConfiguration;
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

	@ParameterizedTest
	@CsvSource(delimiter = '|', textBlock = """
			gatehouse.redis.url       | redis://app:hush@host
			gatehouse.redis.pw        | hush
			gatehouse.redis           | host:6379,password=hush
			gatehouse.hook            | https://hooks.example/services/hush
			gatehouse.routes.a.paths  | redis://app:a/b@hush@host
			gatehouse.routes.a.paths  | jdbc:h2:mem:a;PASSWORD=hush
			gatehouse.routes.a.paths  | https://a.example?api_key=hush&b=1
			gatehouse.routes.a.paths  | Bearer hush.hush.hush
			""")
	void credentialInAValueIsNotShown(String key, String value) {
		this.runner.withPropertyValues(key + "=" + value)
			.run((context) -> assertThat(Stack.failure(context)).contains(key, "******").doesNotContain("hush"));
	}

	@ParameterizedTest
	@CsvSource({ "200kb, 204800", "1.5mb, 1572864", "10 MB, 10485760", "2k, 2048", "1GiB, 1073741824", "512b, 512",
			"100, 100" })
	void sizeIsReadAsExpressUsersTypeIt(String size, long bytes) {
		assertThat(Sizes.parse(size).toBytes()).isEqualTo(bytes);
	}

	@ParameterizedTest
	@CsvSource({ "200kb, 204800", "0.5mb, 524288", "'${size}', 3072" })
	void sizeBindsGloballyAndOnRoutes(String size, long bytes) {
		Stack.alone(CompressionAutoConfiguration.class)
			.withPropertyValues("size=3kb", "gatehouse.compression.min-size=" + size, "gatehouse.routes.a.paths=/a",
					"gatehouse.routes.a.compression.level=1", "gatehouse.routes.b.paths=/b",
					"gatehouse.routes.b.compression.min-size=7kb")
			.run((context) -> {
				StageInfo info = context.getBean(StageRegistration.class).getInfo();
				Map.of("/", bytes, "/a", bytes, "/b", 7168L)
					.forEach((path, expected) -> assertThat(info.explain(RequestTarget.of("GET", path)).get("minSize"))
						.asString()
						.isIn("" + expected, expected + "B"));
			});
	}

	@ParameterizedTest
	@ValueSource(strings = { "200 kilobytes", "kb", "99999999999tb", "1,5mb" })
	void badSizeStopsStartUp(String size) {
		for (String key : List.of("gatehouse.compression.min-size", "gatehouse.routes.a.compression.min-size")) {
			Stack.alone(CompressionAutoConfiguration.class)
				.withPropertyValues("gatehouse.routes.a.paths=/a", key + "=" + size)
				.run((context) -> assertThat(Stack.failure(context)).contains(key, size, "200KB"));
		}
	}

	@Test
	void applicationsOwnSizesBindAsWithoutGatehouse() {
		this.runner.withUserConfiguration(Shop.class)
			.withPropertyValues("shop.limit=200kb")
			.run((context) -> assertThat(context).getFailure()
				.hasStackTraceContaining("'200kb' is not a valid data size"));
	}

	@Test
	void emptyValueIsNamedInAWarning() {
		this.runner.withInitializer(Stack.yaml("gatehouse.body.max-form-size:"))
			.withInitializer(Stack.yaml("""
					gatehouse:
					  cors:
					  body: { limit: , max-form-size: 1MB, content-types: [] }
					  proxy.trusted: ${UNSET:}
					  headers.custom.Server: ""
					  routes.a: { paths: /a, timeout.after: " " }
					"""))
			.run((context) -> assertThat(context.getBean(IneffectiveKeys.class).warnings())
				.allMatch((warning) -> warning.contains("application.yml"))
				.map((warning) -> warning.split(" ")[0])
				.containsExactly("gatehouse.body.limit", "gatehouse.proxy.trusted",
						"gatehouse.routes.a.timeout.after"));
	}

	@Test
	void emptyHeadingOnARouteChangesNothing() {
		this.runner.withInitializer(Stack.yaml("""
				gatehouse.routes:
				  outer: { paths: ["/a/**"], headers.x-frame-options: DENY }
				  inner: { paths: ["/a/b"], headers: }
				"""))
			.run((context) -> assertThat(
					context.getBean(StageRegistration.class).getInfo().explain(RequestTarget.of("GET", "/a/b")))
				.containsEntry("route", "outer"));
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
	void variableWithUnderscoresForDashesReachesARoute() {
		Map<String, Object> variables = Map.of("GATEHOUSE_ROUTES_QUIET_REQUEST_ID_ENABLED", "false");
		Stack.alone(RequestIdAutoConfiguration.class)
			.withPropertyValues("gatehouse.routes.quiet.paths=/quiet")
			.withInitializer((context) -> context.getEnvironment()
				.getPropertySources()
				.addFirst(new SystemEnvironmentPropertySource("test-systemEnvironment", variables)))
			.run((context) -> {
				StageInfo stage = context.getBean(StageRegistration.class).getInfo();
				assertThat(stage.explain(RequestTarget.of("GET", "/quiet"))).isNull();
				assertThat(stage.explain(RequestTarget.of("GET", "/other"))).isNotNull();
			});
	}

	@Test
	void variableChangesARouteWithADashAndMakesNoSecondOne() {
		Map<String, Object> variables = Map.of("GATEHOUSE_ROUTES_ADMINAPI_HEADERS_ENABLED", "false");
		this.runner.withPropertyValues("gatehouse.routes.admin-api.paths=/admin")
			.withInitializer((context) -> context.getEnvironment()
				.getPropertySources()
				.addFirst(new SystemEnvironmentPropertySource("test-systemEnvironment", variables)))
			.run((context) -> {
				RequestTarget target = RequestTarget.of("GET", "/admin");
				assertThat(context.getBean(StageRegistration.class).getInfo().explain(target)).isNull();
				assertThat(context.getBean(Routes.class).namesFor(target)).hasSize(1);
			});
	}

	@Test
	void routeWithADotInItsNameKeepsItsSettings() {
		this.runner
			.withInitializer(Stack.yaml("gatehouse.routes: { '[v1.0]': { paths: /a, headers.x-frame-options: DENY } }"))
			.run((context) -> assertThat(
					context.getBean(StageRegistration.class).getInfo().explain(RequestTarget.of("GET", "/a")))
				.containsEntry("route", "v1.0"));
	}

	@Test
	void keyThatAnotherSpellingHidesIsNamedInAWarning() {
		this.runner.withInitializer(Stack.yaml("""
				gatehouse.routes:
				  admin-api: { paths: /a }
				  admin_api: { paths: /b }
				"""))
			.run((context) -> assertThat(context.getBean(IneffectiveKeys.class).warnings()).singleElement()
				.asString()
				.contains("gatehouse.routes.adminapi.paths is set twice", "application.yml"));
	}

	@Test
	void sectionsAreNotLookedForUntilAKeyIsSet() {
		List<String> sought = new ArrayList<>();
		ClassLoader loader = new ClassLoader(getClass().getClassLoader()) {

			@Override
			public Enumeration<URL> getResources(String name) throws IOException {
				sought.add(name);
				return super.getResources(name);
			}

		};
		MockEnvironment environment = new MockEnvironment().withProperty("server.port", "0");
		UnknownKeys.check(environment, loader, RoutePaths.class);
		assertThat(new IneffectiveKeys(environment, loader, RoutePaths.class).warnings()).isEmpty();
		assertThat(sought).isEmpty();
		UnknownKeys.check(environment.withProperty("gatehouse.body.limit", "1MB"), loader, RoutePaths.class);
		assertThat(sought).hasSize(1);
	}

	@Test
	void everyListedSectionExists() {
		assertThat(ImportCandidates.load(Section.class, null).getCandidates()).isNotEmpty()
			.allSatisfy((name) -> assertThat(Section.class).isAssignableFrom(ClassUtils.resolveClassName(name, null)));
	}

	record RoutePaths(List<String> paths) {
	}

	@EnableConfigurationProperties(ShopProperties.class)
	static class Shop {

	}

	@ConfigurationProperties("shop")
	record ShopProperties(DataSize limit) {

	}

}
