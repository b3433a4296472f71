package dev.gatehouse.auth;

import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.URL;
import java.text.ParseException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.LongSupplier;

import com.nimbusds.jose.KeySourceException;
import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jose.jwk.JWKSelector;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.source.JWKSource;
import com.nimbusds.jose.proc.SecurityContext;
import com.nimbusds.jose.util.DefaultResourceRetriever;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

import org.springframework.http.HttpHeaders;

/**
 * A JWK set that is fetched on a thread of its own. The caches of Nimbus and Spring
 * Security fetch under a lock, so a key server that hangs holds up requests whose keys
 * they already have; here only a request with an unknown key waits, until a deadline.
 */
final class RemoteKeys implements JWKSource<SecurityContext>, AutoCloseable {

	static final Duration REFRESH_AFTER = Duration.ofMinutes(5);

	static final Duration DISCARD_AFTER = Duration.ofHours(24);

	private static final Logger logger = LoggerFactory.getLogger(RemoteKeys.class);

	private static final int MAX_BYTES = 512 * 1024;

	private final URL url;

	private final Duration timeout;

	private final LongSupplier nanoTime;

	private final AtomicReference<@Nullable Fetched> fetched = new AtomicReference<>();

	private @Nullable Fetch latest;

	RemoteKeys(URL url, Duration timeout, LongSupplier nanoTime) {
		this.url = url;
		this.timeout = timeout;
		this.nanoTime = nanoTime;
	}

	@Override
	public List<JWK> get(JWKSelector selector, @Nullable SecurityContext context) throws KeySourceException {
		Fetched known = this.fetched.get();
		if (known != null && since(known.at()) < DISCARD_AFTER.toNanos()) {
			List<JWK> keys = selector.select(known.keys());
			if (!keys.isEmpty()) {
				if (since(known.at()) >= REFRESH_AFTER.toNanos()) {
					recentFetch();
				}
				return keys;
			}
		}
		return selector.select(recentFetch().await());
	}

	/**
	 * Anyone can make up key IDs, so requests share a fetch for twice its timeout.
	 */
	private synchronized Fetch recentFetch() {
		Fetch previous = this.latest;
		if (previous != null && since(previous.startedAt) < 2 * this.timeout.toNanos()) {
			return previous;
		}
		Fetch fetch = new Fetch();
		Thread thread = new Thread(() -> {
			// A server that trickles bytes never trips the read timeout.
			if (previous != null) {
				previous.abandon();
			}
			fetch.run();
		}, "gatehouse-jwk-set");
		thread.setDaemon(true);
		thread.start();
		this.latest = fetch;
		return fetch;
	}

	private long since(long start) {
		return this.nanoTime.getAsLong() - start;
	}

	@Override
	public synchronized void close() {
		if (this.latest != null) {
			this.latest.abandon();
		}
	}

	private record Fetched(JWKSet keys, long at) {

	}

	private final class Fetch extends DefaultResourceRetriever {

		private final long startedAt = RemoteKeys.this.nanoTime.getAsLong();

		private final CompletableFuture<JWKSet> result = new CompletableFuture<>();

		private volatile @Nullable HttpURLConnection connection;

		Fetch() {
			super((int) RemoteKeys.this.timeout.toMillis(), (int) RemoteKeys.this.timeout.toMillis(), MAX_BYTES);
		}

		@Override
		protected HttpURLConnection openHTTPConnection(URL address) throws IOException {
			HttpURLConnection opened = super.openHTTPConnection(address);
			opened.setRequestProperty(HttpHeaders.ACCEPT, "application/jwk-set+json, application/json");
			this.connection = opened;
			return opened;
		}

		void run() {
			try {
				JWKSet keys = JWKSet.parse(retrieveResource(RemoteKeys.this.url).getContent());
				RemoteKeys.this.fetched.updateAndGet((known) -> (known != null && known.at() - this.startedAt > 0)
						? known : new Fetched(keys, this.startedAt));
				this.result.complete(keys);
			}
			catch (IOException | ParseException | RuntimeException ex) {
				// The rest of the address may hold a secret.
				String host = RemoteKeys.this.url.getHost();
				logger.warn("The JWK set could not be fetched from {}: {}", host,
						ex.toString().replace(RemoteKeys.this.url.toString(), host));
				this.result.completeExceptionally(ex);
			}
		}

		JWKSet await() throws KeySourceException {
			try {
				return this.result.get(RemoteKeys.this.timeout.toNanos() - since(this.startedAt), TimeUnit.NANOSECONDS);
			}
			catch (InterruptedException ex) {
				Thread.currentThread().interrupt();
				throw new Unavailable();
			}
			catch (ExecutionException | TimeoutException ex) {
				throw new Unavailable();
			}
		}

		void abandon() {
			HttpURLConnection open = this.connection;
			if (open != null && !this.result.isDone()) {
				open.disconnect();
			}
		}

	}

	/**
	 * The keys could not be had. The fetch logs why, once for all who waited on it.
	 */
	static final class Unavailable extends KeySourceException {

		private static final long serialVersionUID = 1L;

		Unavailable() {
			super("The JWK set is unavailable");
		}

	}

}
