package dev.gatehouse.requestid;

import org.jspecify.annotations.Nullable;
import org.slf4j.MDC;

/**
 * The ID that a thread is working for. It lives in the MDC alone, so whatever carries the
 * MDC to another thread carries it too.
 */
final class CurrentRequestId {

	static final String KEY = "requestId";

	private CurrentRequestId() {
	}

	static @Nullable String get() {
		return MDC.get(KEY);
	}

	static void set(@Nullable String id) {
		if (id != null) {
			MDC.put(KEY, id);
		}
		else {
			MDC.remove(KEY);
		}
	}

	static Runnable carryInto(Runnable task) {
		String id = get();
		return (id == null) ? task : () -> {
			String previous = get();
			set(id);
			try {
				task.run();
			}
			finally {
				set(previous);
			}
		};
	}

}
