package dev.gatehouse.testing;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;

/**
 * Applications that stay up for the next test class that shares them. They belong to the
 * JVM rather than to a JUnit store, because a build may launch each class by itself.
 */
final class SharedApps {

	private final Map<Object, TestApp> running = new LinkedHashMap<>(16, 0.75f, true);

	private final int capacity;

	SharedApps(int capacity) {
		this.capacity = capacity;
	}

	/**
	 * The application with this key. To make room for a new one, the one that has been
	 * idle for longest is closed.
	 */
	synchronized TestApp get(Object key, Supplier<TestApp> start) {
		TestApp app = this.running.computeIfAbsent(key, (absent) -> start.get());
		if (this.running.size() > this.capacity) {
			Iterator<TestApp> eldest = this.running.values().iterator();
			eldest.next().close();
			eldest.remove();
		}
		return app;
	}

	synchronized void close() {
		this.running.values().forEach(TestApp::close);
		this.running.clear();
	}

}
