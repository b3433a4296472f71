package dev.gatehouse.cache;

import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

import org.springframework.web.util.pattern.PathPattern;

import dev.gatehouse.internal.redis.LuaScript;
import dev.gatehouse.internal.redis.RedisProbe;
import dev.gatehouse.internal.redis.RedisUnavailableException;
import dev.gatehouse.internal.redis.SharedRedis;

/**
 * Keeps responses in Redis, in the format that {@code docs/redis.md} describes. The path
 * is the hash tag, so a script's keys are on one node of a Cluster.
 */
final class RedisResponseStore implements ResponseStore {

	static final RedisProbe PROBE = new RedisProbe("cache:v1:{probe}", "SET key 1 PX 1000", "GET key", "DEL key",
			"HSET key f v", "PEXPIRE key 1000", "HGET key f", "PTTL key", "DEL key");

	private static final Logger logger = LoggerFactory.getLogger(RedisResponseStore.class);

	private static final String PREFIX = "cache:v1:{";

	/**
	 * Gives 1 if some more bytes leave the node under half of its {@code maxmemory}, 0 if
	 * not, and 2 if it will not say. The last argument is 1 where quotas need that room.
	 */
	private static final String ROOM = """
			local function room(bytes)
			  if ARGV[#ARGV] ~= '1' then return 1 end
			  local info = redis.pcall('INFO', 'memory')
			  if type(info) ~= 'string' then return 2 end
			  local used, max = info:match('used_memory:(%d+)'), info:match('maxmemory:(%d+)')
			  if not (used and max) then return 2 end
			  return (max == '0' or used + bytes < max / 2) and 1 or 0
			end
			""";

	/** A miss keeps the generation alive for two minutes, for the handler to run in. */
	private static final LuaScript FIND = new LuaScript(ROOM + """
			local generation = redis.call('GET', KEYS[1])
			if not generation then
			  if room(0) == 0 then return {0} end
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

	private static final LuaScript PUT = new LuaScript(ROOM + """
			if redis.call('GET', KEYS[1]) ~= ARGV[1] then
			  return {-1}
			end
			local answer = room(#ARGV[2])
			if answer == 0 then return {0} end
			redis.call('HSET', KEYS[2], 'generation', ARGV[1], 'response', ARGV[2])
			redis.call('PEXPIRE', KEYS[2], ARGV[3])
			if redis.call('PTTL', KEYS[1]) < tonumber(ARGV[3]) then
			  redis.call('PEXPIRE', KEYS[1], ARGV[3])
			end
			return {answer}
			""");

	private static final LuaScript EVICT = new LuaScript("return {redis.call('DEL', KEYS[1])}");

	private static final String FULL = "Responses are not cached while Redis is over half of its maxmemory, which "
			+ "leaves room for rate limits. Raise maxmemory, or shorten gatehouse.cache.ttl.";

	private static final String UNSEEN = "Redis does not tell how near it is to its maxmemory, so cached responses can "
			+ "evict rate limits. Allow its user the INFO command (+info), or set gatehouse.cache.store to memory.";

	private final SharedRedis redis;

	private final Set<String> warned = ConcurrentHashMap.newKeySet();

	private final String instance = UUID.randomUUID() + "-";

	private final AtomicLong generations = new AtomicLong();

	RedisResponseStore(SharedRedis redis) {
		this.redis = redis;
	}

	@Override
	public Found find(String path, String key) {
		List<Object> reply = eval(FIND, keys(path, key), bytes(this.instance + this.generations.incrementAndGet()),
				besideQuotas());
		if (reply.isEmpty() || !(reply.get(0) instanceof byte[] generation)) {
			warnOfRoom(reply);
			return new Found(null, null);
		}
		return new Found(new String(generation, StandardCharsets.ISO_8859_1),
				(reply.size() > 1 && reply.get(1) instanceof byte[] value) ? ResponseFormat.read(value) : null);
	}

	@Override
	public boolean put(String path, String key, String generation, StoredResponse response, Duration ttl) {
		List<Object> reply = eval(PUT, keys(path, key), bytes(generation), ResponseFormat.write(response),
				bytes(Long.toString(ttl.toMillis())), besideQuotas());
		warnOfRoom(reply);
		return reply.contains(1L) || reply.contains(2L);
	}

	@Override
	public boolean evict(String path) {
		return !eval(EVICT, new byte[][] { generationKey(path) }).isEmpty();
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

	/**
	 * Run a script. The reply is empty if Redis is unavailable.
	 */
	private List<Object> eval(LuaScript script, byte[][] keys, byte[]... arguments) {
		try {
			return this.redis.eval(script, keys, arguments);
		}
		catch (RedisUnavailableException ex) {
			return List.of();
		}
	}

	private byte[] besideQuotas() {
		return bytes(this.redis.hasSeveralUsers() ? "1" : "0");
	}

	private void warnOfRoom(List<Object> reply) {
		String warning = reply.contains(0L) ? FULL : reply.contains(2L) ? UNSEEN : null;
		if (warning != null && this.warned.add(warning)) {
			logger.warn(warning);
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
