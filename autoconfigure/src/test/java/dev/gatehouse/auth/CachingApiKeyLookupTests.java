package dev.gatehouse.auth;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;

import org.junit.jupiter.api.Test;

import org.springframework.mock.env.MockEnvironment;
import org.springframework.util.Assert;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

class CachingApiKeyLookupTests {

	private static final ApiKeyOwner OWNER = new ApiKeyOwner("partner", Set.of());

	private final Map<String, ApiKeyOwner> owners = new HashMap<>(Map.of("known", OWNER));

	private final AtomicLong nanos = new AtomicLong();

	private final AtomicInteger calls = new AtomicInteger();

	private final ApiKeyLookup lookup = new CachingApiKeyLookup((hash) -> {
		this.calls.incrementAndGet();
		Assert.state(!hash.equals("fails"), "The database is down");
		return this.owners.get(hash);
	}, new AuthProperties.ApiKeyCache(Duration.ofMinutes(1), 10), AuthSettings.global(new MockEnvironment()),
			this.nanos::get);

	@Test
	void revokedKeyWorksUntilItsEntryExpires() {
		this.lookup.find("known");
		this.owners.clear();
		this.nanos.set(Duration.ofSeconds(59).toNanos());
		assertThat(this.lookup.find("known")).isEqualTo(OWNER);
		this.nanos.set(Duration.ofSeconds(60).toNanos());
		assertThat(this.lookup.find("known")).isNull();
	}

	@Test
	void unknownKeyIsRememberedBriefly() {
		this.lookup.find("new");
		this.owners.put("new", OWNER);
		assertThat(this.lookup.find("new")).isNull();
		this.nanos.set(CachingApiKeyLookup.UNKNOWN_TTL.toNanos());
		assertThat(this.lookup.find("new")).isEqualTo(OWNER);
	}

	@Test
	void guessesDoNotPushOutRealKeys() {
		this.lookup.find("known");
		IntStream.range(0, 3000).forEach((i) -> this.lookup.find("guess" + i));
		this.lookup.find("known");
		assertThat(this.calls).hasValue(3001);
	}

	@Test
	void keepsNoMoreThanItsBound() {
		IntStream.range(0, 100).forEach((i) -> this.owners.put("key" + i, OWNER));
		this.owners.keySet().forEach(this.lookup::find);
		List<String> hashes = List.copyOf(this.owners.keySet());
		this.owners.clear();
		assertThat(hashes.stream().map(this.lookup::find).filter(Objects::nonNull)).hasSize(10);
	}

	@Test
	void failureIsNotKept() {
		assertThatIllegalStateException().isThrownBy(() -> this.lookup.find("fails"));
		assertThatIllegalStateException().isThrownBy(() -> this.lookup.find("fails"));
	}

}
