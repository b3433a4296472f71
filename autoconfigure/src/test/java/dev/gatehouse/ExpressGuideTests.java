package dev.gatehouse;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;

import org.junit.jupiter.api.Test;

import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.mock.env.MockEnvironment;

import dev.gatehouse.internal.settings.UnknownKeys;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;

class ExpressGuideTests {

	@Test
	void everyGatehousePropertyInTheGuideExists() throws IOException {
		List<String> keys = Pattern.compile("`(gatehouse\\.[^`]+)`")
			.matcher(Files.readString(Path.of("../docs/coming-from-express.md")))
			.results()
			.map((match) -> match.group(1).replace("<name>", "any"))
			.filter((key) -> !key.equals("gatehouse.access"))
			.toList();
		assertThat(keys).hasSizeGreaterThan(50);
		MockEnvironment environment = new MockEnvironment();
		keys.forEach((key) -> environment.setProperty(key, ""));
		ConfigurationPropertySources.attach(environment);
		assertThatNoException().isThrownBy(() -> UnknownKeys.check(environment, null, Route.class));
	}

	record Route(List<String> paths, List<String> excludePaths, List<String> methods) {
	}

}
