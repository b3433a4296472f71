package dev.gatehouse.cache;

import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;

import org.springframework.web.util.pattern.PathPattern;

import dev.gatehouse.internal.redis.LuaScript;
import dev.gatehouse.internal.redis.RedisUnavailableException;
import dev.gatehouse.internal.redis.SharedRedis;

/**
 * Keeps responses in Redis, in the format that {@code docs/cache.md} describes. The path
 * is the hash tag, so a script's keys are on one node of a Cluster.
 */
final class RedisStore implements ResponseStore {

	private static final String PREFIX = "cache:v1:{";

	/** A miss keeps the generation alive for two minutes, for the handler to run in. */
	private static final LuaScript FIND = new LuaScript("""
			local generation = redis.call('GET', KEYS[1])
			if not generation then
			  redis.call('SET', KEYS[1], ARGV[1], 'PX', 120000)
			  return {ARGV[1]}
			end
			if redis.call('HGET', KEYS[2], 'generation') == generation then
			  return {generation, redis.call('HGET', KEYS[2], 'response')}
			end
			if redis.call('PTTL', KEYS[1]) < 120000 then
			  redis.call('PEXPIRE', KEYS[1], 120000)
			end
			return {generation}
			""");

	private static final LuaScript PUT = new LuaScript("""
			if redis.call('GET', KEYS[1]) ~= ARGV[1] then
			  return {0}
			end
			redis.call('HSET', KEYS[2], 'generation', ARGV[1], 'response', ARGV[2])
			redis.call('PEXPIRE', KEYS[2], ARGV[3])
			if redis.call('PTTL', KEYS[1]) < tonumber(ARGV[3]) then
			  redis.call('PEXPIRE', KEYS[1], ARGV[3])
			end
			return {1}
			""");

	private static final LuaScript EVICT = new LuaScript("return {redis.call('DEL', KEYS[1])}");

	private final SharedRedis redis;

	private final String instance = UUID.randomUUID() + "-";

	private final AtomicLong generations = new AtomicLong();

	RedisStore(SharedRedis redis) {
		this.redis = redis;
	}

	@Override
	public Found find(String path, String key) {
		try {
			List<Object> reply = this.redis.eval(FIND, keys(path, key),
					bytes(this.instance + this.generations.incrementAndGet()));
			return new Found(new String((byte[]) reply.get(0), StandardCharsets.ISO_8859_1),
					(reply.size() > 1 && reply.get(1) instanceof byte[] value) ? ResponseFormat.read(value) : null);
		}
		catch (RedisUnavailableException ex) {
			return new Found(null, null);
		}
	}

	@Override
	public boolean put(String path, String key, String generation, StoredResponse response, Duration ttl) {
		try {
			return this.redis
				.eval(PUT, keys(path, key), bytes(generation), ResponseFormat.write(response),
						bytes(Long.toString(ttl.toMillis())))
				.equals(List.of(1L));
		}
		catch (RedisUnavailableException ex) {
			return false;
		}
	}

	@Override
	public boolean evict(String path) {
		try {
			this.redis.eval(EVICT, new byte[][] { generationKey(path) });
			return true;
		}
		catch (RedisUnavailableException ex) {
			return false;
		}
	}

	@Override
	public boolean evictAll(PathPattern pattern) {
		String parent = CachePaths.literalPartOf(pattern);
		try {
			this.redis.deleteAll(PREFIX + parent + "/");
			return parent.isEmpty() || evict(parent);
		}
		catch (RedisUnavailableException ex) {
			return false;
		}
	}

	private byte[][] keys(String path, String key) {
		return new byte[][] { generationKey(path), this.redis.key(PREFIX + path + "}:" + key) };
	}

	private byte[] generationKey(String path) {
		return this.redis.key(PREFIX + path + "}");
	}

	private static byte[] bytes(String text) {
		return text.getBytes(StandardCharsets.ISO_8859_1);
	}

}
