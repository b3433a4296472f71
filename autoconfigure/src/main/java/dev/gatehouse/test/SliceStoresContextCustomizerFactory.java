package dev.gatehouse.test;

import java.util.List;
import java.util.Map;

import org.jspecify.annotations.Nullable;

import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.MutablePropertySources;
import org.springframework.test.context.ContextConfigurationAttributes;
import org.springframework.test.context.ContextCustomizer;
import org.springframework.test.context.ContextCustomizerFactory;
import org.springframework.test.context.MergedContextConfiguration;
import org.springframework.test.context.TestContextAnnotationUtils;
import org.springframework.test.context.support.TestPropertySourceUtils;

/**
 * Keeps quotas and cached responses in memory in a {@code @WebMvcTest}, which has no
 * Redis connection. Properties on the test itself still win.
 */
class SliceStoresContextCustomizerFactory implements ContextCustomizerFactory {

	private static final String WEB_MVC_TEST = "org.springframework.boot.webmvc.test.autoconfigure.WebMvcTest";

	@Override
	public @Nullable ContextCustomizer createContextCustomizer(Class<?> testClass,
			List<ContextConfigurationAttributes> attributes) {
		boolean slice = MergedAnnotations.search(MergedAnnotations.SearchStrategy.TYPE_HIERARCHY)
			.withEnclosingClasses(TestContextAnnotationUtils::searchEnclosingClass)
			.from(testClass)
			.isPresent(WEB_MVC_TEST);
		return slice ? new MemoryStores() : null;
	}

	/**
	 * A record, because customizers are part of the key under which contexts are cached.
	 */
	private record MemoryStores() implements ContextCustomizer {

		@Override
		public void customizeContext(ConfigurableApplicationContext context, MergedContextConfiguration configuration) {
			MutablePropertySources sources = context.getEnvironment().getPropertySources();
			MapPropertySource stores = new MapPropertySource("gatehouseSliceStores",
					Map.of("gatehouse.rate-limit.store", "memory", "gatehouse.cache.store", "memory"));
			if (sources.contains(TestPropertySourceUtils.INLINED_PROPERTIES_PROPERTY_SOURCE_NAME)) {
				sources.addAfter(TestPropertySourceUtils.INLINED_PROPERTIES_PROPERTY_SOURCE_NAME, stores);
			}
			else {
				sources.addFirst(stores);
			}
		}

	}

}
