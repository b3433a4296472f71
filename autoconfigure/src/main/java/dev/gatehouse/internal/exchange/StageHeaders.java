package dev.gatehouse.internal.exchange;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.Lock;
import java.util.function.Predicate;

import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

/**
 * The response headers that stages have set. They are set at once, come back after a
 * {@code reset()}, and give way to the application's own values.
 */
public final class StageHeaders {

	private final HttpServletResponse response;

	private final List<StageHeader> lines = new ArrayList<>(24);

	/** The lines that have given way, or that the application has set as well. */
	private final List<StageHeader> replaced = new ArrayList<>(0);

	/** The {@link StageHeader#bitOf bits} of the names. */
	private long names;

	/** Set while another thread may answer the request. */
	private @Nullable Lock shared;

	private @Nullable Watcher watcher;

	StageHeaders(HttpServletResponse response) {
		this.response = response;
	}

	/**
	 * Note that another thread may answer the request, and holds this lock while it does.
	 */
	public void shareUnder(Lock lock) {
		this.shared = lock;
	}

	public @Nullable Watcher getWatcher() {
		return this.watcher;
	}

	public void setWatcher(Watcher watcher) {
		this.watcher = watcher;
	}

	/**
	 * Add a header, unless something ahead of the pipeline has set it.
	 */
	public void add(StageHeader header) {
		change(() -> append(header));
	}

	public void addAll(StageHeader[] headers) {
		change(() -> {
			for (StageHeader header : headers) {
				append(header);
			}
		});
	}

	/**
	 * Add a header, or change the value that a stage gave it earlier.
	 */
	public void set(String name, String value) {
		change(() -> {
			StageHeader line = find(name, (candidate) -> !candidate.isList());
			if (line == null) {
				append(StageHeader.of(name, value));
				return;
			}
			StageHeader changed = line.isDefault() ? StageHeader.asDefault(name, value) : StageHeader.of(name, value);
			this.lines.set(this.lines.indexOf(line), changed);
			if (this.replaced.remove(line)) {
				this.replaced.add(changed);
			}
			else {
				this.response.setHeader(name, value);
			}
		});
	}

	/**
	 * Take back a stage's header for good. A value of the application's stays.
	 */
	public void remove(String name) {
		change(() -> {
			StageHeader line = find(name, (candidate) -> !candidate.isList());
			if (line != null && this.lines.remove(line) && !this.replaced.remove(line)) {
				this.response.setHeader(name, null);
			}
		});
	}

	private void change(Runnable change) {
		Lock lock = this.shared;
		if (lock == null) {
			change.run();
			return;
		}
		lock.lock();
		try {
			change.run();
		}
		finally {
			lock.unlock();
		}
	}

	private void append(StageHeader header) {
		boolean sent = send(header);
		if (sent || (header.isList() && !this.lines.contains(header))) {
			this.lines.add(header);
			this.names |= header.bit();
			if (!sent) {
				this.replaced.add(header);
			}
		}
	}

	/**
	 * Put back whatever is missing from the response.
	 */
	public void restore() {
		this.lines.forEach(this::send);
	}

	/**
	 * Add a header to the response if it is missing there.
	 */
	private boolean send(StageHeader header) {
		boolean missing = !this.response.containsHeader(header.getName()) || (header.isList() && !isSent(header));
		if (missing) {
			this.response.addHeader(header.getName(), header.getValue());
			this.replaced.remove(header);
		}
		return missing;
	}

	private boolean isSent(StageHeader header) {
		return this.response.getHeaders(header.getName()).contains(header.getValue());
	}

	/**
	 * Whether this line of the response came from a stage and not from the application.
	 */
	public boolean contains(String name, String value) {
		return find(name, (line) -> !this.replaced.contains(line) && line.getValue().equals(value)) != null;
	}

	/**
	 * Whether the response holds a value of ours, which must go if the application adds
	 * one.
	 */
	public boolean givesWay(String name) {
		return find(name, (line) -> !this.replaced.contains(line) && !line.isList()) != null;
	}

	/**
	 * Whether the header has a line that the application should not take for its own.
	 */
	public boolean hides(String name) {
		return find(name, this::isHidden) != null;
	}

	public List<String> visibleLines(String name) {
		List<String> values = new ArrayList<>(this.response.getHeaders(name));
		values.removeIf((value) -> find(name, (line) -> isHidden(line) && line.getValue().equals(value)) != null);
		return values;
	}

	private boolean isHidden(StageHeader line) {
		return !this.replaced.contains(line) && (line.isDefault() || line.isList());
	}

	public void wasReset() {
		restore();
		if (this.watcher != null) {
			this.watcher.wasReset();
		}
	}

	public void statusSet(int status) {
		if (this.watcher != null) {
			this.watcher.statusSet(status);
		}
	}

	/**
	 * See what the application's call has done to a header of ours. The server may have
	 * ignored it, as it does during an include.
	 */
	public void headerSet(String name, @Nullable String value) {
		for (int i = 0; (this.names & StageHeader.bitOf(name)) != 0 && i < this.lines.size(); i++) {
			StageHeader line = this.lines.get(i);
			if (line.getName().equalsIgnoreCase(name)) {
				boolean restored = line.isList() && send(line);
				if (!restored && !this.replaced.contains(line) && (line.getValue().equals(value) || !isSent(line))) {
					this.replaced.add(line);
				}
			}
		}
		if (this.watcher != null && name != null) {
			this.watcher.headerSet(name, value);
		}
	}

	private @Nullable StageHeader find(String name, Predicate<StageHeader> test) {
		long bit = StageHeader.bitOf(name);
		for (int i = 0; (this.names & bit) != 0 && i < this.lines.size(); i++) {
			StageHeader line = this.lines.get(i);
			if (line.bit() == bit && line.getName().equalsIgnoreCase(name) && test.test(line)) {
				return line;
			}
		}
		return null;
	}

	/**
	 * Lets a stage fit its headers to what the application does to the response.
	 */
	public interface Watcher {

		void headerSet(String name, @Nullable String value);

		default void statusSet(int status) {
		}

		default void wasReset() {
		}

	}

}
