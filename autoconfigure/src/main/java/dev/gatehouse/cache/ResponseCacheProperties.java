package dev.gatehouse.cache;

import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.boot.convert.DurationUnit;
import org.springframework.util.unit.DataSize;

import dev.gatehouse.internal.settings.Global;
import dev.gatehouse.internal.settings.Section;

/**
 * Settings of the cache stage.
 *
 * @param enabled Whether to cache responses and add ETags, also for annotated handlers.
 * @param ttl How long a successful GET response is kept; meant for routes. A bare number
 * is seconds. When unset or 0, nothing is cached.
 * @param perUser Whether requests with credentials, cookies or a principal are cached
 * too, separately for each user.
 * @param store Where responses are kept.
 * @param maxSize Most that the memory store holds.
 * @param maxEntrySize Largest body that is cached or given an ETag.
 * @param maxWait How long a request waits for another that is already running the
 * handler. A bare number is seconds.
 * @param etag Whether to give small GET responses an ETag, and answer with 304 where it
 * matches.
 * @param credentialHeaders Request headers that carry credentials, beside the usual ones.
 * @param ignoredHeaders Request headers that never change a response, beside the usual
 * ones. Every other header is part of the key.
 */
@ConfigurationProperties("gatehouse.cache")
record ResponseCacheProperties(@DefaultValue("true") boolean enabled,
		@DurationUnit(ChronoUnit.SECONDS) @Nullable Duration ttl, @DefaultValue("false") boolean perUser,
		@Global @DefaultValue("memory") Store store, @Global @DefaultValue("64MB") DataSize maxSize,
		@DefaultValue("1MB") DataSize maxEntrySize,
		@DefaultValue("5s") @DurationUnit(ChronoUnit.SECONDS) Duration maxWait, @DefaultValue("false") boolean etag,
		@DefaultValue List<String> credentialHeaders, @DefaultValue List<String> ignoredHeaders) implements Section {

	enum Store {

		/** This instance's heap. */
		MEMORY,

		/** The application's Redis, shared by all instances. */
		REDIS

	}

}
