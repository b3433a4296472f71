package dev.gatehouse.test;

import java.io.IOException;
import java.lang.reflect.Modifier;
import java.net.URL;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import jakarta.servlet.Filter;
import org.junit.jupiter.api.Test;

import org.springframework.boot.context.annotation.ImportCandidates;
import org.springframework.boot.webmvc.test.autoconfigure.AutoConfigureWebMvc;
import org.springframework.boot.webmvc.test.autoconfigure.WebMvcTest;
import org.springframework.core.io.UrlResource;

import dev.gatehouse.testing.Stack;

import static org.assertj.core.api.Assertions.assertThat;

class SliceListsTests {

	@Test
	void sliceImportsEveryAutoConfiguration() {
		assertThat(ImportCandidates.load(AutoConfigureWebMvc.class, null).getCandidates())
			.filteredOn((name) -> name.startsWith("dev.gatehouse."))
			.containsExactlyInAnyOrderElementsOf(Stack.gatehouse().stream().map(Class::getName).toList());
	}

	@Test
	void sliceIncludesEveryStrategyThatAnApplicationCanSupply() throws IOException {
		// A slice includes filters by itself.
		List<String> strategies = new ClassFileImporter().importPackages("dev.gatehouse")
			.stream()
			.filter((type) -> type.isAnnotatedWith(FunctionalInterface.class) && !type.isAssignableTo(Filter.class))
			.filter((type) -> type.isTopLevelClass() && Modifier.isPublic(type.reflect().getModifiers()))
			.map(JavaClass::getName)
			.filter((name) -> !name.startsWith("dev.gatehouse.internal.") && !name.startsWith("dev.gatehouse.testing."))
			.toList();
		List<String> includes = new ArrayList<>();
		for (URL file : Collections.list(getClass().getClassLoader()
			.getResources("META-INF/spring/" + WebMvcTest.class.getName() + ".includes"))) {
			new UrlResource(file).getContentAsString(StandardCharsets.UTF_8).lines().forEach(includes::add);
		}
		assertThat(includes).filteredOn((name) -> name.startsWith("dev.gatehouse."))
			.containsExactlyInAnyOrderElementsOf(strategies);
	}

}
