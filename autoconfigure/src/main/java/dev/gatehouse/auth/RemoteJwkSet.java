package dev.gatehouse.auth;

import java.io.IOException;
import java.net.URL;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

import com.nimbusds.jose.KeySourceException;
import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jose.jwk.JWKSelector;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.source.JWKSetBasedJWKSource;
import com.nimbusds.jose.jwk.source.JWKSetCacheRefreshEvaluator;
import com.nimbusds.jose.jwk.source.JWKSetSource;
import com.nimbusds.jose.jwk.source.JWKSource;
import com.nimbusds.jose.jwk.source.JWKSourceBuilder;
import com.nimbusds.jose.proc.SecurityContext;
import org.jspecify.annotations.Nullable;

/**
 * A JWK set behind Nimbus's cache. A set is good for a day and is refreshed in the
 * background from its fifth minute on, so only a request with an unknown key waits.
 */
final class RemoteJwkSet implements JWKSource<SecurityContext>, AutoCloseable {

	static final Duration REFRESH_AFTER = Duration.ofMinutes(5);

	static final Duration DISCARD_AFTER = Duration.ofHours(24);

	private final JWKSetSource<SecurityContext> cache;

	private final LongSupplier millis;

	RemoteJwkSet(URL url, Duration timeout, LongSupplier nanoTime) {
		long start = nanoTime.getAsLong();
		this.millis = () -> TimeUnit.NANOSECONDS.toMillis(nanoTime.getAsLong() - start);
		JWKSource<SecurityContext> source = JWKSourceBuilder.create(new JwkSetDownload(url, timeout))
			.cache(DISCARD_AFTER.toMillis(), timeout.toMillis())
			.refreshAheadCache(DISCARD_AFTER.minus(REFRESH_AFTER).toMillis(), false)
			// It would fail a made-up key ID as an outage. The download limits itself.
			.rateLimited(false)
			.build();
		this.cache = ((JWKSetBasedJWKSource<SecurityContext>) source).getJWKSetSource();
	}

	@Override
	public List<JWK> get(JWKSelector selector, @Nullable SecurityContext context) throws KeySourceException {
		long now = this.millis.getAsLong();
		JWKSet known = this.cache.getJWKSet(JWKSetCacheRefreshEvaluator.noRefresh(), now, context);
		List<JWK> keys = selector.select(known);
		return !keys.isEmpty() ? keys : selector
			.select(this.cache.getJWKSet(JWKSetCacheRefreshEvaluator.referenceComparison(known), now, context));
	}

	@Override
	public void close() throws IOException {
		this.cache.close();
	}

}
