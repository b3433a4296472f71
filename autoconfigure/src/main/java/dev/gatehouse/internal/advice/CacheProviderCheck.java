package dev.gatehouse.internal.advice;

import java.util.Map;

import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.cache.concurrent.ConcurrentMapCacheManager;
import org.springframework.context.ApplicationContext;
import org.springframework.core.ResolvableType;
import org.springframework.util.ClassUtils;

/**
 * The starter brings Caffeine, which Spring Boot prefers to its simple cache provider.
 * Both keep every entry, so only the customizers of the simple provider are lost.
 */
public final class CacheProviderCheck implements SmartInitializingSingleton {

	private static final String BOOT = "org.springframework.boot.cache.autoconfigure.";

	private final ApplicationContext context;

	private final SettingsAdvisor advice;

	CacheProviderCheck(ApplicationContext context, SettingsAdvisor advice) {
		this.context = context;
		this.advice = advice;
	}

	@Override
	public void afterSingletonsInstantiated() {
		if (!this.context.containsBeanDefinition(BOOT + "CaffeineCacheConfiguration")
				|| this.context.getEnvironment().containsProperty("spring.cache.type")) {
			return;
		}
		Class<?> customizer = ClassUtils.resolveClassName(BOOT + "CacheManagerCustomizer",
				this.context.getClassLoader());
		for (String name : this.context
			.getBeanNamesForType(ResolvableType.forClassWithGenerics(customizer, ConcurrentMapCacheManager.class))) {
			this.advice.warnOnce("spring.cache.type", "The bean " + name + " has no effect: it customizes the simple "
					+ "cache provider, and Spring Boot prefers Caffeine, which Gatehouse depends on. To use the simple provider:",
					Map.of("spring.cache.type", "simple"));
		}
	}

}
