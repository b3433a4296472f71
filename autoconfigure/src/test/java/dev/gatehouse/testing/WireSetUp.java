package dev.gatehouse.testing;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.PropertySource;
import org.springframework.util.Assert;

/**
 * The application that a {@link WireTest} runs against. It is the same whichever of the
 * classes that share it comes first, or runs alone.
 *
 * @param classes the test classes that contribute to it, in the order of their names
 */
record WireSetUp(List<Class<?>> classes) {

	static WireSetUp of(Class<?> testClass) {
		List<Class<?>> group = group(testClass);
		for (Class<?> member : group) {
			Assert.state(group(member).equals(group),
					() -> "Each of " + group + " must name all the others in sharedWith, and no more");
		}
		WireSetUp setUp = new WireSetUp(group);
		setUp.assertSettingsAgree();
		return setUp;
	}

	private static List<Class<?>> group(Class<?> testClass) {
		return Stream.concat(Stream.of(testClass), Stream.of(declaration(testClass).sharedWith()))
			.sorted(Comparator.comparing(Class::getName))
			.toList();
	}

	private static WireTest declaration(Class<?> testClass) {
		WireTest test = testClass.getAnnotation(WireTest.class);
		Assert.state(test != null, () -> testClass + " is not a @WireTest");
		return test;
	}

	/**
	 * The later class would otherwise change the earlier one's setting unseen.
	 */
	private void assertSettingsAgree() {
		Map<String, String> settings = new HashMap<>();
		for (PropertySource<?> document : Stack.load(yaml())) {
			for (String key : ((EnumerablePropertySource<?>) document).getPropertyNames()) {
				String value = String.valueOf(document.getProperty(key));
				Assert.state(settings.computeIfAbsent(key, (first) -> value).equals(value),
						() -> this.classes + " cannot share a server, as they differ in " + key);
			}
		}
	}

	boolean isShared() {
		return this.classes.size() > 1;
	}

	/**
	 * Start it on a wire, such as {@code jetty/ctx}.
	 */
	TestApp start(String wire) {
		String[] parts = wire.split("/");
		return TestApp.on(Server.valueOf(parts[0].toUpperCase(Locale.ROOT)))
			.contextPath((parts.length > 1) ? "/" + parts[1] : "")
			.with(all(WireTest::value))
			.autoConfigure(all(WireTest::autoConfigure))
			.yaml(yaml())
			.start();
	}

	private Class<?>[] all(Function<WireTest, Class<?>[]> attribute) {
		return declarations().map(attribute).flatMap(Stream::of).distinct().toArray(Class<?>[]::new);
	}

	private String yaml() {
		return declarations().map(WireTest::yaml).collect(Collectors.joining("\n---\n"));
	}

	private Stream<WireTest> declarations() {
		return this.classes.stream().map(WireSetUp::declaration);
	}

}
