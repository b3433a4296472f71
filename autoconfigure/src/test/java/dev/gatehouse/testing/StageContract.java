package dev.gatehouse.testing;

import java.util.List;

import jakarta.servlet.Filter;
import org.junit.jupiter.api.Test;

import org.springframework.boot.test.context.runner.WebApplicationContextRunner;

import dev.gatehouse.Stage;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * What holds for the auto-configuration of every stage that has a filter of its own.
 */
public abstract class StageContract {

	protected final WebApplicationContextRunner runner;

	private final Stage stage;

	private final Class<? extends Filter> filterType;

	/**
	 * Describe a stage, with the properties without which it stays out of the chain.
	 */
	protected StageContract(Stage stage, Class<?> autoConfiguration, Class<? extends Filter> filterType,
			String... properties) {
		this.stage = stage;
		this.filterType = filterType;
		this.runner = Stack.alone(autoConfiguration).withPropertyValues(properties);
	}

	@Test
	void worksAlone() {
		this.runner.run((context) -> assertThat(Stack.filter(context, this.stage)).get().isInstanceOf(this.filterType));
	}

	@Test
	void canBeSwitchedOff() {
		for (String property : List.of(key("enabled=false"), "gatehouse.enabled=false")) {
			this.runner.withPropertyValues(property)
				.run((context) -> assertThat(Stack.filter(context, this.stage)).isEmpty());
		}
	}

	@Test
	void routeCanSwitchItOnAgain() {
		this.runner
			.withPropertyValues(key("enabled=false"), "gatehouse.routes.one.paths=/one",
					"gatehouse.routes.one." + this.stage.getId() + ".enabled=true")
			.run((context) -> assertThat(Stack.filter(context, this.stage)).isPresent());
	}

	@Test
	void beanReplacesTheFilter() {
		replaceWith(this.filterType);
	}

	private <T extends Filter> void replaceWith(Class<T> type) {
		T own = type.cast(java.lang.reflect.Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] { type },
				(proxy, method, args) -> method.invoke(this, args)));
		this.runner.withBean(type, () -> own)
			.run((context) -> assertThat(Stack.filter(context, this.stage)).containsSame(own));
	}

	/**
	 * Assert that a {@code key=value} of this stage stops start-up, naming the key.
	 */
	protected void assertRefused(String property, String advice, String... otherProperties) {
		this.runner.withPropertyValues(otherProperties)
			.withPropertyValues(key(property))
			.run((context) -> assertThat(Stack.failure(context)).containsIgnoringCase(key(property.split("=")[0]))
				.contains(advice));
	}

	private String key(String name) {
		return "gatehouse." + this.stage.getId() + "." + name;
	}

}
