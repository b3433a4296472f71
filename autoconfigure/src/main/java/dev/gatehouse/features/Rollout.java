package dev.gatehouse.features;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Clock;
import java.time.Instant;
import java.util.function.Predicate;
import java.util.function.Supplier;

import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;

import org.springframework.util.StringUtils;

import dev.gatehouse.internal.exchange.StageHeader;
import dev.gatehouse.internal.settings.Settings;

/**
 * One feature's rule. Everyone has a fixed position from 0 to 9,999 for each feature, and
 * is in once the share has passed it, so a share that grows never drops anyone.
 */
final class Rollout implements Predicate<HttpServletRequest> {

	private static final int POSITIONS = 10_000;

	private final String key;

	private final int share;

	private final @Nullable Instant from;

	private final @Nullable Instant until;

	private final @Nullable VisitorCookie cookie;

	private final Supplier<Clock> clock;

	Rollout(String key, boolean stageEnabled, Settings settings, Supplier<Clock> clock) {
		FeaturesProperties.Feature feature = settings.bind(FeaturesProperties.Feature.class);
		double hundredths = feature.rollout() * (POSITIONS / 100);
		if (!(hundredths >= 0 && hundredths <= POSITIONS) || Math.abs(hundredths - Math.rint(hundredths)) > 1e-6) {
			throw settings.invalid("rollout", "A roll-out is a percentage with at most two decimals.",
					"Use a number from 0 to 100, such as 25 or 0.5.");
		}
		this.key = key;
		this.share = (stageEnabled && feature.enabled()) ? (int) Math.rint(hundredths) : 0;
		this.from = feature.ramp().from();
		this.until = (feature.ramp().until() != null) ? feature.ramp().until() : this.from;
		this.clock = clock;
		this.cookie = StringUtils.hasText(feature.cookie()) ? new VisitorCookie(feature.cookie()) : null;
		if (this.cookie != null && !StageHeader.isToken(this.cookie.name())) {
			throw settings.invalid("cookie", "This is not the name of a cookie.", "Use a name such as visitor.");
		}
		if (this.until != null && (this.from == null || this.until.isBefore(this.from))) {
			throw settings.invalid("ramp.until", "A ramp needs a start that is not later than its end.",
					"Set ramp.from to an earlier instant, such as 2027-01-01T09:00:00Z.");
		}
	}

	/**
	 * Whether the answer can differ between requests.
	 */
	boolean varies() {
		return this.share > 0 && (this.share < POSITIONS || this.from != null);
	}

	@Override
	public boolean test(HttpServletRequest request) {
		if (!varies()) {
			return this.share > 0;
		}
		RolloutSubject audience = RolloutSubject.of(request, this.clock.get());
		int share = shareAt(audience.time());
		return share == POSITIONS || (share > 0 && position(identify(audience, request)) < share);
	}

	private String identify(RolloutSubject audience, HttpServletRequest request) {
		return (this.cookie != null && audience.anonymous()) ? "cookie:" + this.cookie.valueFor(audience.id(), request)
				: audience.id();
	}

	double percentNow() {
		return shareAt(this.clock.get().instant()) * 100.0 / POSITIONS;
	}

	private int shareAt(Instant time) {
		if (this.from == null || this.until == null || !time.isBefore(this.until)) {
			return this.share;
		}
		return time.isBefore(this.from) ? 0
				: (int) (this.share * seconds(this.from, time) / seconds(this.from, this.until));
	}

	private static double seconds(Instant start, Instant end) {
		return (end.getEpochSecond() - start.getEpochSecond()) + (end.getNano() - start.getNano()) / 1e9;
	}

	/**
	 * The documented formula. Any change to it would move users in and out of every
	 * running roll-out.
	 */
	private int position(String audience) {
		return Integer.remainderUnsigned(ByteBuffer.wrap(sha256(this.key + ":" + audience)).getInt(), POSITIONS);
	}

	static byte[] sha256(String text) {
		try {
			return MessageDigest.getInstance("SHA-256").digest(text.getBytes(StandardCharsets.UTF_8));
		}
		catch (NoSuchAlgorithmException ex) {
			throw new IllegalStateException("Every Java platform has SHA-256", ex);
		}
	}

}
