package dev.gatehouse.cache;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.WebApplicationContextRunner;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

import dev.gatehouse.Stage;
import dev.gatehouse.internal.exchange.RequestTarget;
import dev.gatehouse.internal.redis.GatehouseRedisAutoConfiguration;
import dev.gatehouse.internal.stage.StageInfo;
import dev.gatehouse.testing.Stack;

import static org.assertj.core.api.Assertions.assertThat;

class ResponseCacheAutoConfigurationTests {

	private final WebApplicationContextRunner runner = Stack.alone(ResponseCacheAutoConfiguration.class,
			GatehouseRedisAutoConfiguration.class);

	@Test
	void hasNoStoreAndNeedsNoLibraryUntilSomethingIsCached() {
		WebApplicationContextRunner bare = this.runner.withClassLoader(
				new FilteredClassLoader("com.github.benmanes", "org.springframework.security", "io.micrometer.core"));
		bare.run((context) -> assertThat(context.getBean(SharedCacheState.class).isOpen()).isFalse());
		bare.withPropertyValues("gatehouse.routes.a.paths=/a", "gatehouse.routes.a.cache.ttl=1m")
			.run((context) -> assertThat(Stack.failure(context)).contains("caffeine"));
	}

	@ParameterizedTest
	@CsvSource({ "ttl,-1s", "max-wait,-1s", "max-entry-size,0", "max-entry-size,100MB", "max-size,1KB", "store,redis",
			"ignored-headers,Cookie", "credential-headers,two words" })
	void refusesABadSetting(String key, String value) {
		this.runner.withPropertyValues("gatehouse.cache." + key + "=" + value)
			.run((context) -> assertThat(Stack.failure(context)).contains("gatehouse.cache." + key, value));
	}

	@Test
	void theAuthStagesKeyHeaderIsACredential() {
		this.runner.withPropertyValues("gatehouse.auth.api-key-header=X-Pass", "gatehouse.cache.ignored-headers=x-pass")
			.run((context) -> assertThat(Stack.failure(context)).contains("carries credentials"));
	}

	@Test
	void refusesAnAnnotationThatIsNotATime() {
		Stack.whole()
			.withBean(Vague.class)
			.run((context) -> assertThat(context).getFailure().hasMessageContaining("@CachedResponse(\"a while\")"));
	}

	@Test
	void warnsOfAGlobalTtlWhoseBareNumberIsSeconds() {
		this.runner.withPropertyValues("gatehouse.cache.ttl=60").run((context) -> {
			StageInfo info = (StageInfo) context.getBean(ResponseCacheFilter.class);
			assertThat(info.warnings()).singleElement().asString().contains("gatehouse.cache.ttl");
			assertThat(info.explain(RequestTarget.of("GET", "/"))).containsEntry("ttl", "PT1M");
			assertThat(info.explain(RequestTarget.of("POST", "/"))).isNull();
		});
	}

	@Test
	void codeThatEvictsKeepsWorkingWhenTheStageIsOff() {
		this.runner.withPropertyValues("gatehouse.cache.enabled=false").run((context) -> {
			assertThat(Stack.filter(context, Stage.CACHE)).isEmpty();
			assertThat(context.getBean(ResponseCache.class).evict("/**")).isTrue();
		});
	}

	@Test
	void canBeReplaced() {
		ResponseCacheFilter own = (request, response, chain) -> chain.doFilter(request, response);
		this.runner.withBean(ResponseCacheFilter.class, () -> own)
			.run((context) -> assertThat(Stack.filter(context, Stage.CACHE)).containsSame(own));
	}

	@RestController
	static class Vague {

		@CachedResponse("a while")
		@GetMapping("/")
		void handle() {
		}

	}

}
