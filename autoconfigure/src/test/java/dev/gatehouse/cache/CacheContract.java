package dev.gatehouse.cache;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

import dev.gatehouse.testing.Call;
import dev.gatehouse.testing.Connection;
import dev.gatehouse.testing.Logs;
import dev.gatehouse.testing.Reply;
import dev.gatehouse.testing.Server;
import dev.gatehouse.testing.TestApp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.awaitility.Awaitility.await;

/**
 * What the cache does, whichever store it has.
 */
abstract class CacheContract {

	static final String YAML = """
			gatehouse:
			  cors.allowed-origins: ["https://a.example", "https://b.example"]
			  rate-limit.policies.default: { limit: 100000, window: 1h }
			  redis.timeout: 30s
			  cache: { max-entry-size: 20KB, max-wait: 50, credential-headers: [X-Own-Key], ignored-headers: [X-Noise] }
			  routes:
			    cached: { paths: ["/c/**"], cache.ttl: 600 }
			    user: { paths: ["/user/**"], cache: { ttl: 10m, per-user: true } }
			    nonce: { paths: ["/nonce/**"], cache.ttl: 10m, headers.content-security-policy.nonce: true }
			    impatient: { paths: ["/impatient/**"], cache: { ttl: 10m, max-wait: 50ms } }
			    plain-errors: { paths: ["/c/plain/bare"], cache.ttl: 600, errors.enabled: false }
			    disabled: { paths: ["/off/**"], cache: { ttl: 10m, enabled: false } }
			    tagged: { paths: ["/tag/**", "/", "/index.html"], cache.etag: true }
			spring.web.resources.static-locations: classpath:/dev/gatehouse/cache/static/
			""";

	private final AtomicLong now = new AtomicLong(System.currentTimeMillis());

	TestApp app;

	CacheHandlers handlers;

	void use(TestApp app) {
		this.app = app;
		this.handlers = app.bean(CacheHandlers.class);
		this.handlers.refuser = "";
		this.handlers.proceed.drainPermits();
		app.bean(SharedCacheState.class).setClock(() -> Instant.ofEpochMilli(this.now.get()));
		assertThat(app.bean(ResponseCache.class).evict("/**")).isTrue();
	}

	@ParameterizedTest
	@ValueSource(strings = { "/c/plain/a", "/products/1", "/c/async", "/c/view", "/c/plain/a?footer" })
	void aHitRepeatsTheHandlersResponse(String path) {
		Reply miss = get(path).send();
		assertThat(miss.header("Cache-Status")).isEqualTo("gatehouse; fwd=miss; stored");
		Reply hit = get(path).send();
		assertThat(hit.header("Cache-Status")).startsWith("gatehouse; hit; ttl=");
		assertThat(hit.body()).isEqualTo(miss.body()).contains("run ");
		for (String name : List.of("Content-Type", "Content-Language", "ETag", "Last-Modified", "X-Own", "Vary")) {
			assertThat(hit.lines(name)).as(name).isEqualTo(miss.lines(name));
		}
	}

	@Test
	void aHitHasItsOwnRequestsHeaders() {
		Reply miss = get("/c/plain/a").header("Origin", "https://a.example").send();
		Reply hit = get("/c/plain/a").header("Origin", "https://b.example").send();
		assertThat(hit.body()).isEqualTo(miss.body());
		assertThat(hit.header("Access-Control-Allow-Origin")).isEqualTo("https://b.example");
		for (String name : List.of("X-Request-Id", "RateLimit", "X-Arrival")) {
			assertThat(hit.header(name)).as(name).isNotNull().isNotEqualTo(miss.header(name));
		}
		assertThat(get("/c/plain/a").send().header("Access-Control-Allow-Origin")).isNull();
		assertThat(Logs.accessFields(hit.requestId())).containsEntry("route", "/c/plain/**");
	}

	@Test
	void anEntryAgesAndExpires() {
		String body = get("/c/plain/a").send().body();
		this.now.addAndGet(590_000);
		Reply hit = get("/c/plain/a").send();
		assertThat(hit.header("Age")).isEqualTo("590");
		assertThat(hit.header("Cache-Status")).isEqualTo("gatehouse; hit; ttl=10");
		this.now.addAndGet(10_000);
		assertThat(get("/c/plain/a").send().body()).isNotEqualTo(body);
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|', textBlock = """
			X-Reply  | Cache-Control:max-age=30               | 30
			X-Reply  | Cache-Control:max-age=900, s-maxage=30 | 30
			X-Reply  | Cache-Control:max-age=900              | 600
			X-Filter | max-age=30                             | 30
			""")
	void anEntryLastsNoLongerThanItsHeadersOrTheTtlAllow(String header, String value, int seconds) {
		Call call = get("/c/headers").header(header, value);
		String body = call.send().body();
		this.now.addAndGet(seconds * 1000L - 1000);
		Reply hit = call.send();
		assertThat(hit.header("Cache-Status")).isEqualTo("gatehouse; hit; ttl=1");
		assertThat(hit.header("Age")).isEqualTo(Integer.toString(seconds - 1));
		this.now.addAndGet(1000);
		assertThat(call.send().body()).isNotEqualTo(body);
	}

	@ParameterizedTest
	@ValueSource(strings = { "Cache-Control:max-age=0, must-revalidate", "Expires:0",
			"Expires:Wed, 01 Jan 2020 00:00:00 GMT" })
	void aStaleResponseIsNotStoredButCanBeValidated(String line) {
		Reply first = get("/c/headers").header("X-Reply", line).send();
		assertThat(first.header("Cache-Status")).isEqualTo("gatehouse; fwd=miss; detail=stale");
		assertThat(first.header("ETag")).isNotNull();
		assertThat(get("/c/headers").header("X-Reply", line).send().body()).isNotEqualTo(first.body());
	}

	@Test
	void theAgeAddsUpTheHandlersOwnItsDelayAndTheTimeStored() {
		Call call = get("/c/headers").header("X-Reply", "Age:30").header("X-Reply", "Cache-Control:max-age=60");
		this.handlers.work = () -> this.now.addAndGet(5000);
		call.send();
		this.handlers.work = () -> {
		};
		long stored = this.now.getAndAdd(7000);
		Reply hit = call.send();
		assertThat(hit.header("Age")).isEqualTo("42");
		assertThat(hit.header("Cache-Status")).isEqualTo("gatehouse; hit; ttl=18");
		assertThat(HttpDates.parse(hit.lines("Date"))).isEqualTo(stored / 1000 * 1000);
	}

	@ParameterizedTest
	@ValueSource(strings = { "add", "set", "if-absent", "if-sent", "late", "after" })
	void aFiltersVaryKeepsTenantsApart(String how) {
		Function<String, Call> tenant = (origin) -> get("/c/plain/a").header("X-Filter", how).header("Origin", origin);
		String nobodys = get("/c/plain/a").header("X-Filter", how).send().body();
		String first = tenant.apply("https://a.example").send().body();
		String second = tenant.apply("https://b.example").send().body();
		assertThat(List.of(nobodys, first, second)).doesNotHaveDuplicates();
		assertThat(tenant.apply("https://a.example").send().body()).isEqualTo(first);
		assertThat(tenant.apply("https://b.example").send().body()).isEqualTo(second);
	}

	@Test
	void nobodyGetsAResponseBeforeItsFiltersHaveSaidWhatItVariesBy() {
		Call call = get("/c/plain/a").header("X-Filter", "lingering");
		Connection first = call.header("Origin", "https://a.example").open();
		await().atMost(Duration.ofSeconds(30)).until(this.handlers.proceed::hasQueuedThreads);
		List<Connection> second = arrive(1,
				(i) -> get("/c/plain/a").header("X-Filter", "lingering").header("Origin", "https://b.example"));
		this.handlers.proceed.release(2);
		assertThat(readAll(List.of(first, second.get(0)))).extracting(Reply::body).doesNotHaveDuplicates();
	}

	@Test
	void theHandlerThatRunsDecidesWhateverTheRequestSeemedToAskFor() {
		Call live = get("/c/plain/chosen").header("X-Filter", "live");
		assertThat(live.send().body()).startsWith("run ").isNotEqualTo(live.send().body());
		Call kept = get("/chosen").header("X-Filter", "kept");
		assertThat(kept.send().body()).isEqualTo(kept.send().body());
		assertThat(get("/chosen").send().body()).isNotEqualTo(get("/chosen").send().body());
	}

	@Test
	void aHitAnswersConditionalRequestsAndHead() {
		Reply miss = get("/c/view").send();
		int runs = this.handlers.runs.get();
		try (Connection connection = this.app.connect()) {
			Reply unchanged = get("/c/view").header("If-None-Match", miss.header("ETag")).sendOn(connection);
			assertThat(unchanged.status()).isEqualTo(304);
			assertThat(unchanged.header("ETag")).isEqualTo(miss.header("ETag"));
			assertThat(get("/c/view").header("If-Modified-Since", miss.header("Last-Modified"))
				.sendOn(connection)
				.status()).isEqualTo(304);
			assertThat(this.app.request("HEAD", "/c/view").sendOn(connection).header("Content-Length"))
				.isEqualTo(Integer.toString(miss.bytes().length));
			assertThat(get("/c/view").header("If-None-Match", "\"other\"").sendOn(connection).body())
				.isEqualTo(miss.body());
		}
		assertThat(this.handlers.runs).hasValue(runs);
	}

	@Test
	void aHitKeepsTheLengthThatTheHandlerGave() {
		Call call = get("/c/text?size=15000");
		call.send();
		Reply hit = call.send();
		assertThat(hit.header("Cache-Status")).contains("hit");
		assertThat(hit.header("Content-Length")).isEqualTo("15000");
	}

	@Test
	void oneEntryServesEveryEncoding() {
		Reply compressed = get("/c/plain/a?size=5000").header("Accept-Encoding", "gzip").send();
		assertThat(compressed.header("Content-Encoding")).isEqualTo("gzip");
		Reply plain = get("/c/plain/a?size=5000").send();
		assertThat(plain.header("Cache-Status")).contains("hit");
		assertThat(plain.json().path("text").asString()).startsWith("xxx");
		assertThat(get("/c/plain/a?size=5000").header("Accept-Encoding", "gzip")
			.header("If-None-Match", compressed.header("ETag"))
			.send()
			.status()).isEqualTo(304);
	}

	@ParameterizedTest
	@ValueSource(strings = { "Authorization", "Cookie", "X-API-Key", "X-Own-Key" })
	void credentialsAreCachedPerUserOrNotAtAll(String header) {
		String anonymous = get("/c/plain/a").send().body();
		Reply first = get("/c/plain/a").header(header, "user=ann").send();
		assertThat(first.header("Cache-Status")).isEqualTo("gatehouse; fwd=bypass; detail=credentials");
		assertThat(List.of(anonymous, first.body(), get("/c/plain/a").header(header, "user=ann").send().body()))
			.doesNotHaveDuplicates();
		assertSeparatedBy("/user/a", header, "user=ann", "user=bob");
	}

	@Test
	void theKeyHasTheHostTheQueryAndEveryHeaderNotKnownToBeHarmless() {
		assertSeparatedBy("/c/plain/a", "Host", "a.example", "b.example");
		assertSeparatedBy("/c/plain/a", "X-Never-Heard-Of", "ann", "bob");
		assertSeparatedBy("/c/plain/a", "Accept-Language", "de", "fr");
		String body = get("/c/plain/a").send().body();
		assertThat(get("/c/plain/a?page=2").send().body()).isNotEqualTo(body);
		assertThat(get("/c/plain/a").header("X-Noise", "1")
			.header("User-Agent", "other")
			.header("X-Request-Id", "mine")
			.header("Cache-Control", "no-cache")
			.send()
			.body()).isEqualTo(body);
	}

	@Test
	void varyIsPartOfTheKeyEvenWhereAStageSaysTheSame() {
		assertSeparatedBy("/c/plain/a?name=Vary&value=User-Agent", "User-Agent", "one", "two");
		assertSeparatedBy("/c/plain/a?name=Vary&value=Origin", "Origin", "https://a.example", "https://b.example");
		assertSeparatedBy("/c/plain/a?name=Content-Encoding&value=custom", "Accept-Encoding", "custom", "gzip");
	}

	private void assertSeparatedBy(String path, String header, String one, String two) {
		String first = get(path).header(header, one).send().body();
		String second = get(path).header(header, two).send().body();
		assertThat(List.of(first, second, get(path).send().body())).doesNotHaveDuplicates();
		assertThat(get(path).header(header, one).send().body()).isEqualTo(first);
		assertThat(get(path).header(header, two).send().body()).isEqualTo(second);
	}

	@ParameterizedTest
	@CsvSource({ "/c/plain/a?name=Cache-Control&value=private,cache-control",
			"/c/plain/a?name=Cache-Control&value=No-Store,cache-control", "/c/plain/a?name=Vary&value=*,vary",
			"/c/plain/a?name=Content-Security-Policy&value=script-src+%27nonce-a%27,nonce", "/nonce/a,nonce",
			"/c/unfit/cookie,set-cookie", "/c/unfit/session,set-cookie", "/c/unfit/created,status",
			"/c/unfit/fallback,reset", "/c/forward,forward", "/c/plain/a?size=30000,size", "/c/exempt,", "/off/a,",
			"/uncached," })
	void someResponsesAreNeverStored(String path, String reason) {
		Reply first = get(path).send();
		assertThat(first.whole()).isTrue();
		assertThat(first.body()).contains("run ").isNotEqualTo(get(path).send().body());
		assertThat(String.valueOf(first.header("Cache-Status"))).endsWith((reason != null) ? "=" + reason : "null");
	}

	@Test
	void aRangeOrABodyGoesPastTheCache() {
		get("/c/plain/a").send();
		assertThat(get("/c/plain/a").header("Range", "bytes=0-1").send().header("Cache-Status")).endsWith("=range");
		assertThat(get("/c/plain/a").json("{}").send().header("Cache-Status")).endsWith("=body");
	}

	@ParameterizedTest
	@ValueSource(strings = { "filter", "preHandle", "postHandle" })
	void aHitPassesEveryFilterAndInterceptor(String refuser) {
		get("/c/plain/a").send();
		this.handlers.refuser = refuser;
		Reply reply = get("/c/plain/a").send();
		reply.assertProblem(403, "FORBIDDEN");
		assertThat(reply.header("X-Own")).isNull();
	}

	@Test
	void aHundredSimultaneousMissesRunTheHandlerOnce() {
		int runs = this.handlers.runs.get();
		List<Connection> connections = arrive(100, (i) -> get("/c/held/once"));
		this.handlers.proceed.release(100);
		assertThat(readAll(connections)).extracting(Reply::body).containsOnly("run " + (runs + 1));
		assertThat(this.handlers.runs).hasValue(runs + 1);
	}

	@Test
	void waitersNeverGetAResponseThatIsNotTheirs() {
		List<Connection> connections = new ArrayList<>(arrive(5, (i) -> get("/c/held/own?control=private")));
		connections.addAll(arrive(5, (i) -> get("/c/held/own?vary=User-Agent").header("User-Agent", "agent-" + i)));
		this.handlers.proceed.release(10);
		assertThat(readAll(connections)).extracting(Reply::body).doesNotHaveDuplicates();
	}

	@Test
	void nobodyWaitsLongForAStuckHandlerOrAtAllForAnUnshareableOne() {
		this.handlers.proceed.release();
		get("/c/held/unshareable?control=private").send();
		for (String path : List.of("/impatient/a", "/c/held/unshareable?control=private")) {
			int runs = this.handlers.runs.get();
			List<Connection> connections = arrive(2, (i) -> get(path));
			await().atMost(Duration.ofSeconds(30)).until(() -> this.handlers.runs.get() == runs + 2);
			this.handlers.proceed.release(2);
			assertThat(readAll(connections)).extracting(Reply::status).containsOnly(200);
		}
	}

	@Test
	void aSuccessfulWriteEvictsEveryVariantOfItsPath() {
		List<String> paths = List.of("/c/plain/a", "/c/plain/a?page=2", "/c/plain/b", "/products/1");
		assertThat(hits(paths)).containsOnly(false);
		assertThat(this.app.request("PUT", "/c/plain/a?status=409").send().status()).isEqualTo(409);
		assertThat(hits(paths)).containsOnly(true);
		this.app.request("DELETE", "/c/plain/%61").send();
		this.app.request("PUT", "/products/1").send();
		assertThat(hits(paths)).containsExactly(false, false, true, false);
	}

	@Test
	void aWriteThatEndsInTheServersErrorPageEvictsNothing() {
		get("/c/plain/bare").send();
		assertThat(this.app.request("PATCH", "/c/plain/bare").send().status()).isEqualTo(409);
		assertThat(hits(List.of("/c/plain/bare"))).containsOnly(true);
	}

	@Test
	void outputThatAFilterHasBegunKeepsNothingFromBeingStoredOrEvicted() {
		Call read = get("/c/plain/a").header("X-Filter", "prefix");
		String body = read.send().body();
		assertThat(read.send().body()).isEqualTo(body).startsWith(" {").endsWith("}\n");
		this.app.request("PUT", "/c/plain/a").header("X-Filter", "prefix").send();
		assertThat(read.send().body()).isNotEqualTo(body);
	}

	@Test
	void aWriteHasEvictedByTheTimeItsClientHears() {
		get("/c/plain/a").send();
		try (Connection write = this.app.post("/c/plain/a").open()) {
			if (this.app.server() == Server.TOMCAT) {
				// Tomcat keeps a redirect until the handler has returned.
				this.handlers.proceed.release();
			}
			assertThat(write.readHead().status()).isEqualTo(302);
			assertThat(hits(List.of("/c/plain/a"))).containsOnly(false);
			this.handlers.proceed.release();
			await().until(() -> !this.handlers.proceed.hasQueuedThreads());
		}
	}

	@Test
	void aResponseMadeBeforeAnEvictionIsNotStoredAfterIt() {
		Connection early = get("/c/held/race").open();
		await().atMost(Duration.ofSeconds(30)).until(this.handlers.proceed::hasQueuedThreads);
		this.app.bean(ResponseCache.class).evict("/c/held/race");
		this.handlers.proceed.release(2);
		assertThat(readAll(List.of(early)).get(0).body()).isNotEqualTo(get("/c/held/race").send().body());
	}

	@Test
	void aHandlerEvictsOtherPaths() {
		get("/products/1").send();
		this.app.post("/price-lists").send();
		assertThat(hits(List.of("/products/1", "/products/1"))).containsExactly(false, true);
	}

	@Test
	void codeEvictsByPattern() {
		List<String> paths = List.of("/c/plain/a", "/c/plain/a/%7Bb%7D", "/c/plain/ab", "/c/plain/caf%C3%A9");
		hits(paths);
		ResponseCache cache = this.app.bean(ResponseCache.class);
		assertThat(cache.evict("/c/plain/a/**")).isTrue();
		assertThat(hits(paths)).containsExactly(false, false, true, true);
		cache.evict("/c/plain/caf\u00e9");
		assertThat(hits(paths)).containsExactly(true, true, true, false);
		assertThatIllegalArgumentException().isThrownBy(() -> cache.evict("c/**"));
	}

	@ParameterizedTest
	@ValueSource(strings = { "/c/flush", "/c/emitter", "/tag/flush", "/tag/emitter" })
	void aStreamIsNotHeldBack(String path) {
		try (Connection connection = get(path).open()) {
			Reply head = connection.readHead();
			assertThat(head.header("ETag")).isNull();
			this.handlers.proceed.release();
			assertThat(connection.readBody(head).body()).isEqualTo("first");
		}
	}

	@ParameterizedTest
	@CsvSource({ "/tag/text?size=5,xxxxx", "/,Welcome", "/index.html,Welcome" })
	void etagGivesASmallResponseATagAndA304(String path, String text) {
		Reply reply = get(path).header("Cookie", "a=b").send();
		assertThat(reply.body()).contains(text);
		assertThat(reply.header("Cache-Status")).isNull();
		assertThat(get(path).header("If-None-Match", reply.header("ETag")).send().status()).isEqualTo(304);
		assertThat(get(path).header("If-None-Match", "\"other\"").send().body()).isEqualTo(reply.body());
		Reply head = this.app.request("HEAD", path).send();
		assertThat(head.header("Content-Length")).isEqualTo(Integer.toString(reply.bytes().length));
		assertThat(head.header("Content-Type")).isEqualTo(reply.header("Content-Type"));
	}

	@Test
	void etagFollowsTheBodyAndLeavesALargeOneAlone() {
		assertThat(get("/tag/text?size=5").send().header("ETag"))
			.isNotEqualTo(get("/tag/text?size=6").send().header("ETag"));
		Reply large = get("/tag/text?size=30000").send();
		assertThat(large.header("ETag")).isNull();
		assertThat(large.bytes()).hasSize(30_000);
	}

	Call get(String path) {
		return this.app.get(path);
	}

	private List<Boolean> hits(List<String> paths) {
		return paths.stream().map((path) -> get(path).send().header("Cache-Status").contains("hit")).toList();
	}

	private List<Connection> arrive(int count, IntFunction<Call> call) {
		int before = this.handlers.arrivals.get();
		List<Connection> connections = IntStream.range(0, count).mapToObj((i) -> call.apply(i).open()).toList();
		await().atMost(Duration.ofSeconds(40)).until(() -> this.handlers.arrivals.get() == before + count);
		return connections;
	}

	private static List<Reply> readAll(List<Connection> connections) {
		List<Reply> replies = connections.stream().map(Connection::read).toList();
		connections.forEach(Connection::close);
		return replies;
	}

}
