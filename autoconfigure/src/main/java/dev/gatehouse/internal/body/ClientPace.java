package dev.gatehouse.internal.body;

import java.io.IOException;
import java.net.SocketTimeoutException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;

import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.server.ClientConnection;
import dev.gatehouse.internal.server.ServerInput;

/**
 * Holds one client to a minimum rate. Only the time spent waiting for its bytes counts.
 */
public final class ClientPace {

	private static final String ATTRIBUTE = ClientPace.class.getName();

	private final MinimumRate rate;

	private final ClientConnection connection;

	private long received;

	private long waitedNanos;

	private @Nullable Long waitingSince;

	private boolean reading;

	private boolean tooSlow;

	private ClientPace(MinimumRate rate, ClientConnection connection) {
		this.rate = rate;
		this.connection = connection;
	}

	/**
	 * Hold a request's body to a rate, whoever reads it and also if nobody does.
	 */
	public static void impose(HttpServletRequest request, MinimumRate rate) {
		ClientPace pace = new ClientPace(rate, ServerInput.of(request).connection(request));
		request.setAttribute(ATTRIBUTE, pace);
		Exchange.of(request).onComplete((outcome) -> pace.discardRest());
	}

	static @Nullable ClientPace find(HttpServletRequest request) {
		return (ClientPace) request.getAttribute(ATTRIBUTE);
	}

	/**
	 * Make a read, which fails if the client's time is up by its end.
	 */
	int read(IoSupplier<Integer> reading, boolean mayBlock) throws IOException {
		int count = mayBlock ? readUntilDue(reading) : reading.get();
		synchronized (this) {
			if (this.tooSlow) {
				throw new SocketTimeoutException("The client is below gatehouse.body.min-rate");
			}
			this.received += Math.max(count, 0);
		}
		return count;
	}

	private int readUntilDue(IoSupplier<Integer> reading) throws IOException {
		CompletableFuture<Boolean> alarm = new CompletableFuture<Boolean>().completeOnTimeout(true, beginRead(),
				TimeUnit.NANOSECONDS);
		alarm.thenAccept(this::expire);
		try {
			return reading.get();
		}
		finally {
			alarm.complete(false);
			endRead();
		}
	}

	private synchronized long beginRead() {
		long left = Math.max(nanosLeft(), 0);
		this.reading = true;
		startWaiting();
		this.connection.beginRead(TimeUnit.NANOSECONDS.toMillis(left) + 2);
		return left;
	}

	private synchronized void expire(boolean due) {
		if (due && this.reading) {
			this.connection.expireRead();
		}
	}

	private synchronized void endRead() {
		this.reading = false;
		this.connection.endRead();
		stopWaiting();
	}

	synchronized void startWaiting() {
		this.waitingSince = (this.waitingSince != null) ? this.waitingSince : Long.valueOf(System.nanoTime());
	}

	synchronized void stopWaiting() {
		this.waitedNanos += (this.waitingSince != null) ? System.nanoTime() - this.waitingSince : 0;
		this.waitingSince = null;
		this.tooSlow |= nanosLeft() <= 0;
	}

	synchronized boolean isTooSlow() {
		return this.tooSlow;
	}

	String detail() {
		return "The request body came more slowly than the minimum of " + this.rate.bytesPerSecond()
				+ " bytes a second.";
	}

	private long nanosLeft() {
		return this.rate.nanosFor(this.received) - this.waitedNanos;
	}

	private void discardRest() {
		try {
			while (!isTooSlow()) {
				if (!this.connection.awaitsRest() || read(this.connection::discard, true) < 0) {
					return;
				}
			}
		}
		catch (IOException ex) {
			// It has left, or its time is up.
		}
		this.connection.abandon();
	}

}
