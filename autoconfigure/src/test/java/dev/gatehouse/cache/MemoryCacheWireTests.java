package dev.gatehouse.cache;

import java.util.List;
import java.util.Map;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

import dev.gatehouse.testing.TestApp;
import dev.gatehouse.testing.WireTest;

import static org.assertj.core.api.Assertions.assertThat;

@WireTest(value = CacheHandlers.class, yaml = CacheContract.YAML)
class MemoryCacheWireTests extends CacheContract {

	@BeforeEach
	void start(TestApp app) {
		use(app);
	}

	@Test
	void countsRequestsByRoute() {
		MeterRegistry registry = new SimpleMeterRegistry();
		this.app.bean(CacheMetrics.class).bindTo(registry);
		List.of("/products/1", "/products/2", "/products/1").forEach((path) -> get(path).send());
		get("/products/1").header("Cookie", "a=b").send();
		Map.of("miss", 2.0, "hit", 1.0, "bypass", 1.0)
			.forEach((result,
					count) -> assertThat(registry.get("gatehouse.cache.requests")
						.tags("route", "/products/{id}", "result", result)
						.counter()
						.count()).isEqualTo(count));
		assertThat(registry.get("gatehouse.cache.size").gauge().value()).isPositive();
	}

}
