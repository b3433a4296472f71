package dev.gatehouse.cache;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;

import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;

import dev.gatehouse.cache.CollapsedRequests.Result;
import dev.gatehouse.cache.ResponseStore.Found;

/**
 * One request's search for a stored response and, if there is none, its place to store
 * one.
 */
final class CacheLookup {

	private final SharedCacheState storage;

	private final CachePolicy policy;

	private final HttpServletRequest request;

	private final String path;

	private final String key;

	/** What the response is known to vary by, from filters and from earlier responses. */
	private final Set<String> vary;

	private final Map<String, List<String>> freshnessHeaders;

	/** What simultaneous requests wait for, if this one came first. */
	private final CompletableFuture<@Nullable Result> run = new CompletableFuture<>();

	private String wanted;

	private @Nullable String generation;

	private @Nullable StoredResponse made;

	CacheLookup(SharedCacheState storage, CachePolicy policy, HttpServletRequest request, HandlerHeaders headers) {
		this.storage = storage;
		this.policy = policy;
		this.request = request;
		this.path = CachePaths.of(request);
		this.key = policy.keys().keyOf(request);
		this.vary = new TreeSet<>(Cacheability.vary(headers));
		this.freshnessHeaders = Cacheability.freshnessHeaders(headers);
		this.wanted = this.key;
	}

	/**
	 * Find the response.
	 * @param mayLead whether others could use the response to this request
	 */
	@Nullable Hit find(boolean mayLead) throws InterruptedException {
		Hit hit = read();
		if (hit != null || !mayLead || this.policy.maxWait().isZero()) {
			return hit;
		}
		CompletableFuture<@Nullable Result> other = this.storage.runs().offer(this.wanted, this.generation, this.run);
		if (other == null) {
			// The last leader may have stored it since we looked.
			hit = (this.generation != null) ? read() : null;
			if (hit != null) {
				this.run.complete(new Result(this.wanted, hit.response()));
			}
			return hit;
		}
		Result shared = this.storage.runs().await(other, this.policy.maxWait());
		return (shared != null && shared.key().equals(variantOf(shared.response().vary())))
				? ifFresh(shared.response(), true) : null;
	}

	private @Nullable Hit read() {
		Found found = this.storage.store().find(this.path, this.key);
		this.generation = found.generation();
		StoredResponse stored = found.response();
		if (stored != null) {
			stored.vary().stream().filter((name) -> !name.equals("*")).forEach(this.vary::add);
		}
		this.wanted = variantOf(List.of());
		if (!this.wanted.equals(this.key) && this.generation != null) {
			stored = this.storage.store().find(this.path, this.wanted).response();
		}
		return (stored != null && !stored.isSignpost()) ? ifFresh(stored, false) : null;
	}

	private @Nullable Hit ifFresh(StoredResponse stored, boolean collapsed) {
		Freshness freshness = freshnessOf(stored);
		return (freshness.remaining(this.storage.now()) > 0 && !stored.vary().contains("*"))
				? new Hit(stored, freshness, collapsed) : null;
	}

	private Freshness freshnessOf(StoredResponse stored) {
		return Freshness.of((name) -> stored.lines(name, this.freshnessHeaders.getOrDefault(name, List.of())),
				stored.storedAt(), this.policy.ttl());
	}

	/**
	 * A filter may name a header for some requests only, so this request's names count
	 * beside the stored ones.
	 */
	private String variantOf(List<String> stored) {
		Set<String> names = new TreeSet<>(stored);
		names.addAll(this.vary);
		return this.policy.keys().variantOf(this.key, names, this.request);
	}

	/**
	 * Take the handler's response, to be stored later.
	 * @return false if it is stale already
	 */
	boolean accept(StoredResponse made) {
		this.made = made;
		this.vary.addAll(made.vary());
		return lifeOf(made).toMillis() > 0;
	}

	private Duration lifeOf(StoredResponse made) {
		return Duration.ofMillis(freshnessOf(made).remaining(made.storedAt()));
	}

	/**
	 * Note a {@code Vary} line.
	 * @return whether it has a new name
	 */
	boolean varyBy(String line) {
		return this.vary.addAll(Cacheability.namesIn(List.of(line)));
	}

	boolean variesByAnything() {
		return this.vary.contains("*");
	}

	/**
	 * Store the response, and give it to those who wait.
	 * @return whether the store took it
	 */
	boolean store() {
		StoredResponse response = Objects.requireNonNull(this.made).varyingBy(this.vary);
		String variant = variantOf(response.vary());
		ResponseStore store = this.storage.store();
		String generation = this.generation;
		boolean kept = generation != null && store.put(this.path, variant, generation, response, lifeOf(response))
				&& (variant.equals(this.key)
						|| store.put(this.path, this.key, generation, response.signpost(), this.policy.ttl()));
		this.storage.runs().setShareable(this.wanted, true);
		this.run.complete(new Result(variant, response));
		return kept;
	}

	/**
	 * Let those who still wait go on by themselves.
	 * @param unshareable whether the next such request will probably have nothing to
	 * share either
	 */
	void end(boolean unshareable) {
		if (unshareable) {
			this.storage.runs().setShareable(this.wanted, false);
		}
		this.run.complete(null);
	}

	/**
	 * A response to send in place of the handler's.
	 *
	 * @param response the response
	 * @param freshness its age and what is left of its life
	 * @param collapsed whether it was waited for
	 */
	record Hit(StoredResponse response, Freshness freshness, boolean collapsed) {
	}

}
