package dev.gatehouse.cache;

import java.time.InstantSource;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

import org.jspecify.annotations.Nullable;

import org.springframework.context.ApplicationContext;
import org.springframework.util.Assert;
import org.springframework.util.ClassUtils;
import org.springframework.web.util.pattern.PathPattern;

import dev.gatehouse.internal.redis.RedisSource;
import dev.gatehouse.internal.redis.SharedRedis;
import dev.gatehouse.internal.settings.Section;
import dev.gatehouse.internal.settings.Settings;

/**
 * What all requests share. There is no store until start-up finds something to cache.
 */
final class SharedCacheState {

	private final ResponseCacheProperties properties;

	private final ApplicationContext context;

	private final CollapsedRequests runs = new CollapsedRequests();

	private final List<Listener> listeners = new CopyOnWriteArrayList<>();

	private final CompletableFuture<ResponseStore> store = new CompletableFuture<>();

	private volatile @Nullable MethodSecurityWatch watch;

	private volatile InstantSource clock = InstantSource.system();

	SharedCacheState(ResponseCacheProperties properties, ApplicationContext context) {
		this.properties = properties;
		this.context = context;
		if (properties.store() == ResponseCacheProperties.Store.REDIS) {
			// An instance that caches nothing itself may still evict for the others.
			SharedRedis redis = context.getBean(RedisSource.class)
				.require(settings(), "store", RedisResponseStore.PROBE);
			this.store.complete(new RedisResponseStore(redis));
		}
	}

	private Settings settings() {
		return new Settings(this.context.getEnvironment(), Section.prefixOf(ResponseCacheProperties.class));
	}

	void open() {
		if (!isOpen()) {
			if (!ClassUtils.isPresent("com.github.benmanes.caffeine.cache.Caffeine", this.context.getClassLoader())) {
				throw settings().invalid("store", "memory", "The memory store needs Caffeine.",
						"Add the dependency com.github.ben-manes.caffeine:caffeine, or use redis.");
			}
			this.store.complete(new MemoryResponseStore(this.properties.maxSize().toBytes()));
		}
		if (this.watch == null) {
			this.context.getBeanProvider(MethodSecurityWatch.class).ifAvailable((watch) -> {
				watch.start();
				this.watch = watch;
			});
		}
	}

	boolean isOpen() {
		return this.store.isDone();
	}

	void whenOpen(Consumer<ResponseStore> action) {
		this.store.thenAccept(action);
	}

	ResponseStore store() {
		Assert.state(isOpen(), "Nothing is cached");
		return this.store.join();
	}

	CollapsedRequests runs() {
		return this.runs;
	}

	boolean evict(PathPattern pattern) {
		if (!isOpen()) {
			return true;
		}
		return pattern.hasPatternSyntax() ? store().evictAll(pattern)
				: store().evict(CachePaths.literalPartOf(pattern));
	}

	boolean mayHaveMissedACheck(boolean async) {
		MethodSecurityWatch watch = this.watch;
		return watch != null && watch.mayHaveMissed(async);
	}

	long now() {
		return this.clock.millis();
	}

	void setClock(InstantSource clock) {
		this.clock = clock;
	}

	void addListener(Listener listener) {
		this.listeners.add(listener);
	}

	void count(String route, String result, String reason) {
		this.listeners.forEach((listener) -> listener.count(route, result, reason));
	}

	String summary() {
		if (this.properties.store() == ResponseCacheProperties.Store.REDIS) {
			return "in Redis";
		}
		return isOpen() ? "in memory, up to " + this.properties.maxSize().toKilobytes() + "KB"
				: "only where a route or handler sets a ttl";
	}

	interface Listener {

		void count(String route, String result, String reason);

	}

}
