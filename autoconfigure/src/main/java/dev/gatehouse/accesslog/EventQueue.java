package dev.gatehouse.accesslog;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedTransferQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;

/**
 * Has one thread write the events, so that no request is held by an output that has
 * stalled. When the queue is full, a request waits for as long as the output still moves,
 * and otherwise drops its event.
 */
final class EventQueue {

	static final int CAPACITY = 2048;

	/** A body takes one more place for each so many characters. */
	private static final int PLACE = 8192;

	private static final long IDLE = Long.MIN_VALUE;

	private final EventOutput output;

	private final long delayNanos;

	private final long stallNanos;

	private final BlockingQueue<Waiting> events = new LinkedTransferQueue<>();

	private final Semaphore room = new Semaphore(CAPACITY, true);

	private final DroppedEvents dropped = new DroppedEvents(this::isStalled);

	private final Thread writer = new Thread(null, this::run, "gatehouse-access-log", 0, false);

	private final Semaphore ended = new Semaphore(0);

	/** When the output was last called, if it has not returned. */
	private volatile long busySince = IDLE;

	private volatile boolean asleep;

	private volatile boolean closing;

	private volatile boolean closed;

	/**
	 * Start the queue.
	 * @param delay how long the thread rests between batches; if zero, requests wait
	 * @param stall how long one write may take before the output counts as stalled
	 */
	EventQueue(EventOutput output, Duration delay, Duration stall) {
		this.output = output;
		this.delayNanos = delay.toNanos();
		this.stallNanos = stall.toNanos();
		this.writer.setDaemon(true);
		// With the loader that Tomcat lends to filters, a failed start would report a
		// leak.
		this.writer.setContextClassLoader(EventQueue.class.getClassLoader());
		this.writer.start();
	}

	boolean takes(Level level) {
		return this.output.takes(level);
	}

	/**
	 * Have an event written.
	 * @param wait whether to return only once it is, or the output has stalled
	 */
	void add(AccessEvent event, boolean wait) {
		int places = placesFor(event);
		if (!this.room.tryAcquire(places) && !await(this.room, places)) {
			this.dropped.stalled();
			return;
		}
		Semaphore written = (wait || this.delayNanos == 0) ? new Semaphore(0) : null;
		this.events.add(new Waiting(event, written));
		if (this.closed) {
			writeAll();
		}
		else if (written != null) {
			await(written, 1);
		}
		else if (this.asleep) {
			LockSupport.unpark(this.writer);
		}
	}

	private static int placesFor(AccessEvent event) {
		return 1 + ((event.body() != null) ? Math.min(event.body().length() / PLACE, CAPACITY / 2) : 0);
	}

	private boolean await(Semaphore semaphore, int permits) {
		LockSupport.unpark(this.writer);
		boolean interrupted = false;
		boolean acquired = false;
		while (!acquired && !isStalled()) {
			try {
				acquired = semaphore.tryAcquire(permits, this.stallNanos / 8, TimeUnit.NANOSECONDS);
			}
			catch (InterruptedException ex) {
				interrupted = true;
			}
		}
		if (interrupted) {
			Thread.currentThread().interrupt();
		}
		return acquired;
	}

	private boolean isStalled() {
		long since = this.busySince;
		return since != IDLE && System.nanoTime() - since > this.stallNanos;
	}

	private void run() {
		while (!this.closing) {
			writeAll();
			LockSupport.parkNanos(this.delayNanos);
			this.asleep = true;
			if (this.events.isEmpty() && !this.closing) {
				LockSupport.park();
			}
			this.asleep = false;
			// An appender may have left the flag set, and no park would last.
			Thread.interrupted();
		}
		this.closed = true;
		writeAll();
		attempt(0, this.output::close);
		this.ended.release();
	}

	private synchronized void writeAll() {
		List<Waiting> batch = new ArrayList<>();
		while (this.events.drainTo(batch, this.output.batchSize()) > 0) {
			attempt(batch.size(), () -> this.output.write(batch.stream().map(Waiting::event).toList()));
			this.room.release(batch.stream().mapToInt((done) -> placesFor(done.event())).sum());
			for (Waiting done : batch) {
				if (done.written() != null) {
					done.written().release();
				}
			}
			batch.clear();
		}
	}

	private void attempt(int events, Runnable call) {
		this.busySince = System.nanoTime();
		try {
			call.run();
			this.dropped.succeeded();
		}
		catch (Throwable ex) {
			this.dropped.failed(events, ex);
		}
		finally {
			this.busySince = IDLE;
		}
	}

	long dropped() {
		return this.dropped.count();
	}

	/**
	 * Write what is waiting, unless the output has stalled. The thread is not
	 * interrupted, which would close an appender's file channel.
	 */
	void close() {
		if (this.closing) {
			// The server destroys a filter, and so does Spring.
			return;
		}
		this.closing = true;
		if (!await(this.ended, 1)) {
			while (this.events.poll() != null) {
				this.dropped.stalled();
			}
		}
		this.dropped.close();
	}

	private record Waiting(AccessEvent event, @Nullable Semaphore written) {
	}

}
