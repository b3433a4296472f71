package dev.gatehouse.testing;

import java.util.List;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.TimeUnit;

import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNoException;

/**
 * What tests share must hide no failure and leave no server behind.
 */
class SharingTests {

	@Test
	void classesThatNameEachOtherGetOneApplicationUntilAnotherNeedsItsPlace() {
		SharedApps apps = new SharedApps(1);
		TestApp other;
		try {
			TestApp app = get(apps, First.class);
			assertThat(get(apps, Second.class)).isSameAs(app);
			assertThat(List.of("first", "second")).allMatch(app.context().getEnvironment()::containsProperty);
			other = get(apps, Alone.class);
			assertThat(app.context().isActive()).isFalse();
			assertThat(other.context().isActive()).isTrue();
		}
		finally {
			apps.close();
		}
		assertThat(other.context().isActive()).isFalse();
	}

	@Test
	void classCannotJoinOthersUnasked() {
		assertThatIllegalStateException().isThrownBy(() -> WireSetUp.of(Uninvited.class))
			.withMessageContaining("must name all the others");
	}

	@Test
	void classesThatDifferInASettingCannotShare() {
		assertThatIllegalStateException().isThrownBy(() -> WireSetUp.of(Quick.class))
			.withMessageContaining("differ in gatehouse.timeout.after");
	}

	@Test
	void overlappingCasesRunTogetherAndFailSeparately() {
		CyclicBarrier both = new CyclicBarrier(2);
		List<DynamicTest> tests = Overlapping.cases(List.of("good", "bad"), (name) -> {
			both.await(1, TimeUnit.MINUTES);
			assertThat(name).isEqualTo("good");
		}).toList();
		assertThatNoException().isThrownBy(tests.get(0).getExecutable()::execute);
		assertThatExceptionOfType(AssertionError.class).isThrownBy(tests.get(1).getExecutable()::execute);
	}

	private static TestApp get(SharedApps apps, Class<?> testClass) {
		WireSetUp setUp = WireSetUp.of(testClass);
		return apps.get(setUp, () -> setUp.start("tomcat"));
	}

	@WireTest(sharedWith = Second.class, yaml = "{ first: 1, both: same }")
	interface First {

	}

	@WireTest(sharedWith = First.class, yaml = "{ second: 2, both: same }")
	interface Second {

	}

	@WireTest
	interface Alone {

	}

	@WireTest(sharedWith = Alone.class)
	interface Uninvited {

	}

	@WireTest(sharedWith = Slow.class, yaml = "gatehouse.timeout.after: 1s")
	interface Quick {

	}

	@WireTest(sharedWith = Quick.class, yaml = "gatehouse: { timeout.after: 1m }")
	interface Slow {

	}

}
