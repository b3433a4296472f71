package dev.gatehouse.upload;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.servlet.autoconfigure.MultipartAutoConfiguration;
import org.springframework.boot.test.context.FilteredClassLoader;

import dev.gatehouse.Stage;
import dev.gatehouse.testing.Stack;
import dev.gatehouse.testing.StageContract;

import static org.assertj.core.api.Assertions.assertThat;

class UploadAutoConfigurationTests extends StageContract {

	UploadAutoConfigurationTests() {
		super(Stage.UPLOAD, UploadAutoConfiguration.class, UploadFilter.class);
	}

	@ParameterizedTest
	@CsvSource({ "max-files=-1, negative", "allowed-types=png, image/*", "allowed-types=image/jpg, image/jpeg" })
	void badValueStopsStartUp(String property, String advice) {
		assertRefused(property, advice);
	}

	@Test
	void allowedTypesNeedTika() {
		this.runner.withClassLoader(new FilteredClassLoader("org.apache.tika"))
			.withPropertyValues("gatehouse.upload.allowed-types=image/png")
			.run((context) -> assertThat(Stack.failure(context)).contains("allowed-types",
					"org.apache.tika:tika-core"));
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|', textBlock = """
			spring.application.name=a                                                         | 5MB  | 10MB
			spring.servlet.multipart.max-file-size=1MB                                        | 1MB  | 10MB
			spring.servlet.multipart.max-request-size=70MB                                    | 5MB  | 70MB
			spring.servlet.multipart.max-file-size=1MB,gatehouse.upload.max-file-size=2MB     | 2MB  | 10MB
			gatehouse.upload.max-file-size=50MB                                               | 50MB | 51MB
			""")
	void bootsLimitsAreTheDefaults(String properties, String file, String request) {
		this.runner.withConfiguration(AutoConfigurations.of(MultipartAutoConfiguration.class))
			.withPropertyValues(properties.split(","))
			.run((context) -> assertThat(context.getBean(DefaultUploadFilter.class).summary())
				.isEqualTo("files up to " + file + ", requests up to " + request));
	}

	@Test
	void fileLimitThatCannotBeReachedIsAWarning() {
		this.runner.withPropertyValues("gatehouse.upload.max-file-size=9MB", "gatehouse.upload.max-request-size=8MB")
			.run((context) -> assertThat(context.getBean(DefaultUploadFilter.class).warnings()).singleElement()
				.asString()
				.contains("9MB", "8MB"));
	}

}
