package dev.gatehouse.auth;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.HexFormat;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.boot.LazyInitializationBeanFactoryPostProcessor;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.assertj.AssertableWebApplicationContext;
import org.springframework.boot.test.context.runner.WebApplicationContextRunner;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.web.SecurityFilterChain;

import dev.gatehouse.testing.BootSecurity;
import dev.gatehouse.testing.Stack;

import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.security.config.Customizer.withDefaults;

/**
 * Settings that are unsafe, or that nothing would enforce.
 */
class StartUpRefusalTests {

	private static final String KEY = "gatehouse.auth.api-keys.ci.sha256=" + Credentials.KEY_HASH;

	private final WebApplicationContextRunner runner = Stack.alone(AuthAutoConfiguration.class)
		.withConfiguration(AutoConfigurations.of(BootSecurity.autoConfigurations()));

	@ParameterizedTest
	@CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
			jwt.secrets: [SECRET, hush-0123456789-0123456789-0123]         | Secret 2 of 2 is shorter than 32 bytes
			jwt.secrets: ['${hush_THAT_IS_LONG_ENOUGH_BUT_NOT_SET}']        | placeholder
			'jwt.secrets[1]': hush                                          | without gaps
			jwt: { secrets: [SECRET], jwk-set-uri: 'https://a.invalid' }    | not both
			jwt: { secrets: [SECRET], algorithms: [RS256] }                 | HS256
			jwt: { secrets: [SECRET], clock-skew: -1s }                     | negative
			jwt: { secrets: [SECRET], issuer: '' }                          | any issuer
			jwt: { secrets: [SECRET], audience: [] }                        | any audience
			jwt: { secrets: [SECRET], roles-claim: a..b }                   | name of a claim
			jwt: { jwk-set-uri: 'https://a.invalid', algorithms: [HS256] }  | public-key
			jwt: { jwk-set-uri: 'https://a.invalid', timeout: 0s }          | between
			jwt.jwk-set-uri: 'file:/hush'                                   | http or https
			jwt: { secrets: [SECRET], audience-claims: [client_id] }        | No audience is set
			jwt: { secrets: [SECRET], audience: a, audience-claims: [] }    | name is missing
			jwt: { secrets: [SECRET], cookie: 'a b' }                       | name of a cookie
			jwt.secrets: [SECRET], schemes: [api-key]                       | nothing verifies
			jwt.secrets: [SECRET], any-scope: ['read write']                | each scope by itself
			jwt.secrets: [SECRET], all-scopes: [SCOPE_read]                 | as the token has it
			jwt.issuer: me                                                  | what verifies tokens
			api-keys.ci.sha256: hush                                        | 64 hexadecimal digits
			api-keys.ci.roles: [a]                                          | gatehouse.auth.api-keys.ci.sha256
			api-keys.ci: hush                                               | gatehouse.auth.api-keys.ci
			api-keys: { a.sha256: HASH, b.sha256: HASH }                    | same hash
			api-keys.ci.sha256: EMPTY                                       | empty key
			api-keys.ci.sha256: HASH, api-key-header: authorization         | header of its own
			api-keys.ci.sha256: HASH, access: public, any-role: [a]         | would not be checked
			any-role: [a]                                                   | no means to authenticate
			""")
	void badSettingIsNamedAndNoSecretShown(String settings, String advice) {
		String yaml = settings.replace("SECRET", Credentials.SECRET)
			.replace("HASH", Credentials.KEY_HASH)
			.replace("EMPTY", HexFormat.of().formatHex(ConfiguredApiKeys.hash("")));
		this.runner.withInitializer(Stack.yaml("gatehouse.auth: { " + yaml + " }")).run((context) -> {
			assertThat(Stack.failure(context)).contains("gatehouse.auth", advice);
			assertNoSecret(context);
		});
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|', textBlock = """
			{ enabled: false }                   | auth.access
			{ access: public, any-role: [a] }    | would not be checked
			{ access: optional, all-roles: [a] } | would not be checked
			{ access: optional, any-scope: [a] } | scopes would not be checked
			{ access: public, schemes: api-key } | schemes would not be checked
			{ all-scopes: [] }                   | any user
			{ any-role: [] }                     | any user
			{ all-roles: [a, " "] }              | name is empty
			""")
	void badRouteIsNamed(String settings, String advice) {
		this.runner.withPropertyValues(KEY)
			.withInitializer(Stack.yaml("gatehouse.routes.one: { paths: [/one], auth: " + settings + " }"))
			.run((context) -> assertThat(Stack.failure(context)).contains("gatehouse.routes.one.auth", advice));
	}

	@ParameterizedTest
	@ValueSource(strings = { "GATEHOUSE_AUTH_JWT", "GATEHOUSE_AUTH_APIKEYS_CI", "GATEHOUSE_AUTH_APIKEYS",
			"GATEHOUSE_AUTH_JWT_SECRETS_1", "GATEHOUSE_ROUTES_ONE_AUTH_JWT_SECRETS" })
	void misplacedSecretInAVariableIsNotShown(String variable) {
		withVariable(variable).withPropertyValues("gatehouse.routes.one.paths=/one").run((context) -> {
			assertThat(Stack.failure(context)).contains("gatehouse.");
			assertNoSecret(context);
		});
	}

	@Test
	void variableThatAPlatformInjectsIsNoSetting() {
		withVariable("GATEHOUSE_AUTH_SERVICE_HOST")
			.run((context) -> assertThat(context).hasNotFailed().doesNotHaveBean(AuthPolicy.class));
	}

	@Test
	void routeRulesNeedAMeansToAuthenticate() {
		this.runner
			.withInitializer(
					Stack.yaml("gatehouse: { auth.access: public, routes.a: { paths: [/a], auth.any-role: [a] } }"))
			.run((context) -> assertThat(Stack.failure(context)).contains("no means to authenticate"));
	}

	@Test
	void missingDependencyIsNamed() {
		WebApplicationContextRunner bare = Stack.alone(AuthAutoConfiguration.class);
		WebApplicationContextRunner without = bare
			.withClassLoader(new FilteredClassLoader("org.springframework.security"));
		without.run((context) -> assertThat(context).hasNotFailed());
		Stream
			.of(bare.withPropertyValues(KEY), without.withPropertyValues(KEY),
					without.withBean(ApiKeyLookup.class, () -> (hash) -> null),
					without.withPropertyValues("gatehouse.routes.a.paths=/a", "gatehouse.routes.a.auth.any-role=a"))
			.forEach((app) -> app
				.run((context) -> assertThat(Stack.failure(context)).contains("spring-boot-starter-security")));
		this.runner.withClassLoader(new FilteredClassLoader("org.springframework.security.oauth2"))
			.withPropertyValues("gatehouse.auth.jwt.secrets=" + Credentials.SECRET)
			.run((context) -> assertThat(Stack.failure(context))
				.contains("spring-boot-starter-security-oauth2-resource-server"));
	}

	@Test
	void ownChainMustApplyTheSettingsEvenWithLazyBeans() {
		withChain((http) -> http.httpBasic(withDefaults())).withPropertyValues(KEY)
			.withInitializer(
					(context) -> context.addBeanFactoryPostProcessor(new LazyInitializationBeanFactoryPostProcessor()))
			.run((context) -> assertThat(Stack.failure(context)).contains("http.with(new AuthConfigurer())"));
	}

	@Test
	void configurerNeedsSettings() {
		withChain((http) -> http.with(new AuthConfigurer())).withPropertyValues(KEY, "gatehouse.auth.enabled=false")
			.run((context) -> assertThat(Stack.failure(context)).contains("would admit everyone"));
	}

	@Test
	void chainCannotJudgeTokensTwice() {
		withChain(
				(http) -> http.with(new AuthConfigurer()).oauth2ResourceServer((server) -> server.jwt(withDefaults())))
			.withPropertyValues("gatehouse.auth.jwt.secrets=" + Credentials.SECRET)
			.run((context) -> assertThat(Stack.failure(context)).contains("oauth2ResourceServer"));
	}

	private WebApplicationContextRunner withChain(UnaryOperator<HttpSecurity> chain) {
		return this.runner.withInitializer((context) -> ((GenericApplicationContext) context)
			.registerBean(SecurityFilterChain.class, () -> chain.apply(context.getBean(HttpSecurity.class)).build()));
	}

	private WebApplicationContextRunner withVariable(String name) {
		return this.runner.withInitializer((context) -> context.getEnvironment()
			.getPropertySources()
			.addFirst(new SystemEnvironmentPropertySource("test-systemEnvironment", Map.of(name, "hush"))));
	}

	private static void assertNoSecret(AssertableWebApplicationContext context) {
		StringWriter trace = new StringWriter();
		context.getStartupFailure().printStackTrace(new PrintWriter(trace));
		assertThat(trace.toString()).doesNotContain("hush", Credentials.SECRET);
	}

}
