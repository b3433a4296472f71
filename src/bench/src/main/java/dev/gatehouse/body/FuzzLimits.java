package dev.gatehouse.body;

import java.lang.management.ManagementFactory;
import java.util.function.Consumer;

import com.sun.management.ThreadMXBean;

import org.springframework.mock.env.MockEnvironment;

import dev.gatehouse.Stage;
import dev.gatehouse.internal.advice.SettingsAdvisor;
import dev.gatehouse.internal.body.InputSettings;
import dev.gatehouse.internal.settings.Settings;

/**
 * The limits that the body fuzzers run under, and hold each unit to.
 */
public final class FuzzLimits {

	static final InputSettings BODY = of(Stage.BODY);

	private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

	private FuzzLimits() {
	}

	public static InputSettings of(Stage stage) {
		MockEnvironment environment = new MockEnvironment();
		return new InputSettings(stage, new Settings(environment, "gatehouse." + stage.getId()),
				new SettingsAdvisor(environment));
	}

	/**
	 * Repeat a unit to nearly the 8KB that a header may have, and to a tenth of that.
	 * Work that grows with the square costs a hundred times as much for the one as for
	 * the other. It gets three tries, because one may have been loading classes.
	 */
	public static void assertCheap(String unit, Consumer<String> work) {
		String tenth = unit.repeat(790 / Math.max(unit.length(), 1));
		for (int attempt = 0; attempt < 3; attempt++) {
			Cost small = Cost.of(() -> work.accept(tenth));
			Cost large = Cost.of(() -> work.accept(tenth.repeat(10)));
			if (large.bytes() < 30 * small.bytes() + 1_000_000 && large.nanos() < 30 * small.nanos() + 20_000_000) {
				return;
			}
		}
		throw new IllegalStateException("The unit is slow or large");
	}

	private record Cost(long bytes, long nanos) {

		static Cost of(Runnable work) {
			long bytes = THREADS.getCurrentThreadAllocatedBytes();
			long nanos = THREADS.getCurrentThreadCpuTime();
			work.run();
			return new Cost(THREADS.getCurrentThreadAllocatedBytes() - bytes,
					THREADS.getCurrentThreadCpuTime() - nanos);
		}

	}

}
