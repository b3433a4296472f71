package dev.gatehouse.internal.redis;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

import org.jspecify.annotations.Nullable;

import org.springframework.data.redis.connection.RedisClusterConnection;
import org.springframework.data.redis.connection.RedisClusterNode;
import org.springframework.data.redis.connection.RedisConnection;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.connection.RedisScriptingCommands;
import org.springframework.data.redis.connection.ReturnType;
import org.springframework.data.redis.connection.jedis.JedisConnectionFactory;
import org.springframework.data.redis.core.Cursor;
import org.springframework.data.redis.core.ScanOptions;
import org.springframework.util.ClassUtils;

/**
 * Works with any client, Jedis above all. Calls run on a few threads of their own, since
 * a thread that is reading a socket cannot be held to a deadline.
 */
final class BlockingTransport implements RedisTransport {

	private static final int THREADS = 16;

	private static final int QUEUE = 4096;

	private static final int BATCH = 500;

	private final RedisConnectionFactory factory;

	private volatile @Nullable ThreadPoolExecutor workers;

	BlockingTransport(RedisConnectionFactory factory) {
		this.factory = factory;
	}

	@Override
	public synchronized void reconnect() {
		ThreadPoolExecutor workers = this.workers;
		if (workers != null) {
			workers.purge();
			return;
		}
		workers = new ThreadPoolExecutor(THREADS, THREADS, 1, TimeUnit.MINUTES, new LinkedBlockingQueue<>(QUEUE),
				SharedRedis.daemons("gatehouse-redis-call-"));
		workers.allowCoreThreadTimeOut(true);
		this.workers = workers;
	}

	@Override
	public Future<List<Object>> eval(LuaScript script, byte[][] keys, byte[][] arguments) {
		byte[][] all = Arrays.copyOf(keys, keys.length + arguments.length);
		System.arraycopy(arguments, 0, all, keys.length, arguments.length);
		return Objects.requireNonNull(this.workers, "Not connected").submit(() -> run(script, keys.length, all));
	}

	private List<Object> run(LuaScript script, int keys, byte[][] all) throws InterruptedException {
		try (RedisConnection connection = this.factory.getConnection()) {
			// Getting a connection may have outlasted the caller.
			if (Thread.interrupted()) {
				throw new InterruptedException();
			}
			RedisScriptingCommands commands = connection.scriptingCommands();
			try {
				return Objects.requireNonNull(commands.evalSha(script.digest(), ReturnType.MULTI, keys, all));
			}
			catch (RuntimeException ex) {
				if (!LuaScript.isUnknown(ex)) {
					throw ex;
				}
				return Objects.requireNonNull(commands.eval(script.source(), ReturnType.MULTI, keys, all));
			}
		}
	}

	@Override
	public void deleteMatching(String pattern) {
		ScanOptions options = ScanOptions.scanOptions().match(pattern).count(BATCH).build();
		try (RedisConnection connection = this.factory.getConnection()) {
			if (connection instanceof RedisClusterConnection cluster) {
				for (RedisClusterNode node : cluster.clusterGetNodes()) {
					if (node.isMaster() && !node.isMarkedAsFail()) {
						delete(cluster.scan(node, options), connection);
					}
				}
			}
			else {
				delete(connection.keyCommands().scan(options), connection);
			}
		}
	}

	private static void delete(Cursor<byte[]> keys, RedisConnection connection) {
		try (keys) {
			List<byte[]> batch = new ArrayList<>();
			while (keys.hasNext()) {
				batch.add(keys.next());
				if (batch.size() == BATCH || !keys.hasNext()) {
					connection.keyCommands().del(batch.toArray(byte[][]::new));
					batch.clear();
				}
			}
		}
	}

	/**
	 * A client of unknown kind is taken for a Cluster, which is correct for any server.
	 */
	@Override
	public boolean isCluster() {
		return !ClassUtils.isPresent("redis.clients.jedis.Jedis", this.factory.getClass().getClassLoader())
				|| !(this.factory instanceof JedisConnectionFactory jedis) || jedis.isRedisClusterAware();
	}

	@Override
	public synchronized void close() {
		ThreadPoolExecutor workers = this.workers;
		this.workers = null;
		if (workers != null) {
			workers.shutdownNow();
		}
	}

}
