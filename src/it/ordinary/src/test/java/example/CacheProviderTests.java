package example;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.cache.autoconfigure.CacheAutoConfiguration;
import org.springframework.boot.cache.autoconfigure.CacheManagerCustomizer;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.caffeine.CaffeineCacheManager;
import org.springframework.context.annotation.Bean;

import dev.gatehouse.internal.advice.CacheProviderCheck;
import dev.gatehouse.internal.advice.SettingsAdvisor;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * The shop itself customizes the simple provider, and is warned in {@link BrowserTests}.
 */
@ExtendWith(OutputCaptureExtension.class)
class CacheProviderTests {

	@Test
	void applicationThatMeansToUseCaffeineIsNotWarned(CapturedOutput log) {
		new ApplicationContextRunner().withConfiguration(AutoConfigurations.of(CacheAutoConfiguration.class))
			.withUserConfiguration(Caching.class, SettingsAdvisor.class, CacheProviderCheck.class)
			.run((context) -> assertThat(context).hasSingleBean(CaffeineCacheManager.class));
		assertThat(log).doesNotContain("type: simple");
	}

	@EnableCaching
	static class Caching {

		@Bean
		CacheManagerCustomizer<CaffeineCacheManager> bounded() {
			return (manager) -> manager.setCacheSpecification("maximumSize=10");
		}

		@Bean
		CacheManagerCustomizer<CacheManager> anyProvider() {
			return (manager) -> manager.getCache("books");
		}

	}

}
