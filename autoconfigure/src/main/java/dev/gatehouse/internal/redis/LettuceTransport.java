package dev.gatehouse.internal.redis;

import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;

import io.lettuce.core.AbstractRedisClient;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisFuture;
import io.lettuce.core.ScriptOutputType;
import io.lettuce.core.api.StatefulConnection;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.api.async.RedisScriptingAsyncCommands;
import io.lettuce.core.cluster.RedisClusterClient;
import io.lettuce.core.cluster.api.StatefulRedisClusterConnection;
import io.lettuce.core.cluster.models.partitions.RedisClusterNode;
import io.lettuce.core.codec.ByteArrayCodec;
import org.jspecify.annotations.Nullable;

import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;

/**
 * Multiplexes all requests over one connection from the application's Lettuce client. It
 * is not the connection that the application shares, because closing it is the only way
 * to empty Lettuce's queues, skip its back-off and leave a primary that has frozen.
 */
final class LettuceTransport implements RedisTransport {

	private static final int MAX_PENDING = 10_000;

	private final LettuceConnectionFactory factory;

	private final RedisTransport blocking;

	private final AtomicReference<@Nullable Link> link = new AtomicReference<>();

	private final AtomicInteger pending = new AtomicInteger();

	private volatile boolean addressless;

	private volatile boolean reconnecting;

	LettuceTransport(LettuceConnectionFactory factory) {
		this.factory = factory;
		this.blocking = new BlockingTransport(factory);
	}

	@Override
	public void reconnect() {
		replace(null);
		AbstractRedisClient client = this.factory.getRequiredNativeClient();
		if (client instanceof RedisClusterClient cluster) {
			replace(connect(cluster));
			return;
		}
		try {
			StatefulRedisConnection<byte[], byte[]> connection = ((RedisClient) client)
				.connect(ByteArrayCodec.INSTANCE);
			replace(new Link(connection, connection.async()));
		}
		catch (IllegalStateException ex) {
			if (!String.valueOf(ex.getMessage()).contains("RedisURI")) {
				throw ex;
			}
			// With a static list of replicas, only the factory knows the addresses.
			this.addressless = true;
			this.blocking.reconnect();
		}
	}

	private Link connect(RedisClusterClient client) {
		if (this.reconnecting) {
			client.refreshPartitions();
		}
		this.reconnecting = true;
		StatefulRedisClusterConnection<byte[], byte[]> connection = client.connect(ByteArrayCodec.INSTANCE);
		for (RedisClusterNode node : connection.getPartitions()) {
			if (!node.hasNoSlots()) {
				// Spares the first request to each node the handshake.
				connection.getConnectionAsync(node.getUri().getHost(), node.getUri().getPort());
			}
		}
		return new Link(connection, connection.async());
	}

	private void replace(@Nullable Link link) {
		Link old = this.link.getAndSet(link);
		if (old != null) {
			// Unless this is over when the client shuts down, Lettuce logs a warning.
			old.connection()
				.closeAsync()
				.exceptionally((ex) -> null)
				.completeOnTimeout(null, 1, TimeUnit.SECONDS)
				.join();
		}
	}

	@Override
	public Future<List<Object>> eval(LuaScript script, byte[][] keys, byte[][] arguments) {
		if (this.addressless) {
			return this.blocking.eval(script, keys, arguments);
		}
		RedisScriptingAsyncCommands<byte[], byte[]> commands = Objects.requireNonNull(this.link.get(), "Not connected")
			.commands();
		if (this.pending.get() >= MAX_PENDING) {
			throw new RejectedExecutionException(MAX_PENDING + " calls are waiting for Redis");
		}
		RedisFuture<List<Object>> command = commands.evalsha(script.digest(), ScriptOutputType.MULTI, keys, arguments);
		this.pending.incrementAndGet();
		CompletableFuture<List<Object>> result = new CompletableFuture<>();
		cancelWith(result, command).whenComplete((value, failure) -> {
			this.pending.decrementAndGet();
			if (failure != null && !result.isDone() && LuaScript.isUnknown(failure)) {
				cancelWith(result, commands.eval(script.source(), ScriptOutputType.MULTI, keys, arguments))
					.whenComplete((secondValue, secondFailure) -> settle(result, secondValue, secondFailure));
			}
			else {
				settle(result, value, failure);
			}
		});
		return result;
	}

	/**
	 * Lettuce neither sends nor replays a command that has been cancelled.
	 */
	private static <T> RedisFuture<T> cancelWith(CompletableFuture<T> result, RedisFuture<T> command) {
		result.whenComplete((value, failure) -> {
			if (result.isCancelled()) {
				command.cancel(true);
			}
		});
		return command;
	}

	private static void settle(CompletableFuture<List<Object>> result, @Nullable List<Object> value,
			@Nullable Throwable failure) {
		if (failure != null) {
			result.completeExceptionally(failure);
		}
		else {
			result.complete(Objects.requireNonNullElse(value, List.of()));
		}
	}

	@Override
	public void deleteMatching(String pattern) {
		this.blocking.deleteMatching(pattern);
	}

	@Override
	public boolean isCluster() {
		return this.factory.isClusterAware();
	}

	@Override
	public void close() {
		replace(null);
		this.blocking.close();
	}

	private record Link(StatefulConnection<byte[], byte[]> connection,
			RedisScriptingAsyncCommands<byte[], byte[]> commands) {
	}

}
