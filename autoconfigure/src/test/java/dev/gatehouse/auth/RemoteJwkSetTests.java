package dev.gatehouse.auth;

import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;

import com.nimbusds.jose.KeySourceException;
import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jose.jwk.JWKMatcher;
import com.nimbusds.jose.jwk.JWKSelector;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

import dev.gatehouse.testing.Logs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.awaitility.Awaitility.await;

@Timeout(50)
class RemoteJwkSetTests {

	/**
	 * Longer than a test may take, so that a request that waits for it fails the test.
	 */
	private static final Duration TIMEOUT = Duration.ofMinutes(1);

	private final AtomicLong nanos = new AtomicLong();

	private KeyServer server;

	private RemoteJwkSet keys;

	@BeforeEach
	void start() throws Exception {
		this.server = new KeyServer(KeyServer.newKey("first"));
		this.keys = new RemoteJwkSet(URI.create(this.server.uri()).toURL(), TIMEOUT, this.nanos::get);
		assertThat(find("first")).hasSize(1);
	}

	@AfterEach
	void stop() throws IOException {
		this.keys.close();
		this.server.close();
	}

	@Test
	void madeUpKeyIdsShareOneFetch() throws Exception {
		pass(TIMEOUT.multipliedBy(2));
		for (int i = 0; i < 20; i++) {
			assertThat(find("guess" + i)).isEmpty();
		}
		assertThat(this.server.requests).hasValue(2);
	}

	@Test
	void newKeyIsFetchedAndTheWithdrawnOneDropped() throws Exception {
		this.server.serve(KeyServer.newKey("second"));
		pass(TIMEOUT.multipliedBy(2));
		assertThat(find("second")).hasSize(1);
		assertThat(find("first")).isEmpty();
	}

	@Test
	void oldSetIsRefreshedInTheBackground() throws Exception {
		this.server.serve(KeyServer.newKey("second"));
		pass(RemoteJwkSet.REFRESH_AFTER);
		assertThat(find("first")).hasSize(1);
		await().atMost(Duration.ofSeconds(30)).until(() -> find("first").isEmpty());
	}

	@Test
	void hangingServerHoldsUpNoCachedKey() throws Exception {
		this.server.hang();
		pass(RemoteJwkSet.REFRESH_AFTER);
		assertThat(find("first")).hasSize(1);
		await().atMost(Duration.ofSeconds(30)).until(() -> this.server.requests.get() == 2);
		assertThat(find("first")).hasSize(1);
	}

	@Test
	void hangingServerIsGivenUpOn() throws Exception {
		this.keys.close();
		this.keys = new RemoteJwkSet(URI.create(this.server.uri()).toURL(), Duration.ofSeconds(1), this.nanos::get);
		this.server.hang();
		assertThatExceptionOfType(KeySourceException.class).isThrownBy(() -> find("first"));
		await().atMost(Duration.ofSeconds(30)).until(() -> this.server.hangUps.get() > 0);
		this.server.serve(KeyServer.newKey("second"));
		await().atMost(Duration.ofSeconds(30)).ignoreExceptions().until(() -> {
			pass(TIMEOUT);
			return find("second").size() == 1;
		});
		this.keys.close();
		await().atMost(Duration.ofSeconds(30))
			.until(() -> Thread.getAllStackTraces()
				.keySet()
				.stream()
				.noneMatch((thread) -> thread.getName().equals("gatehouse-jwk-set")));
	}

	@Test
	void cachedKeysOutliveABrokenServerForADay() throws Exception {
		this.server.serve("<html>Maintenance</html>");
		pass(RemoteJwkSet.DISCARD_AFTER.minusHours(1));
		assertThatExceptionOfType(KeySourceException.class).isThrownBy(() -> find("second"));
		assertThat(find("first")).hasSize(1);
		pass(Duration.ofHours(1));
		assertThatExceptionOfType(KeySourceException.class).isThrownBy(() -> find("first"));
		assertThat(Logs.warnings()).isNotEmpty().noneMatch((event) -> event.getFormattedMessage().contains("hidden"));
	}

	private void pass(Duration time) {
		this.nanos.addAndGet(time.toNanos());
	}

	private List<JWK> find(String id) throws KeySourceException {
		return this.keys.get(new JWKSelector(new JWKMatcher.Builder().keyID(id).build()), null);
	}

}
