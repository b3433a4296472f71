package dev.gatehouse.internal;

import org.junit.jupiter.api.Test;

import org.springframework.boot.autoconfigure.preinitialize.BackgroundPreinitializer;
import org.springframework.core.io.support.SpringFactoriesLoader;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;

class PreinitializerTests {

	@Test
	void oursRunFirstAndToTheirEnd() {
		// Spring Boot would swallow their failure.
		assertThat(
				SpringFactoriesLoader.forDefaultResourceLocation().load(BackgroundPreinitializer.class).subList(0, 2))
			.allSatisfy((preinitializer) -> {
				assertThat(preinitializer.getClass().getName()).startsWith("dev.gatehouse.");
				assertThatNoException().isThrownBy(preinitializer::preinitialize);
			});
	}

}
