package dev.gatehouse.internal.redis;

import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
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
final class LettuceTransport implements Transport {

	private static final int MAX_PENDING = 10_000;

	private final LettuceConnectionFactory factory;

	private final Transport blocking;

	private final AtomicReference<@Nullable Link> link = new AtomicReference<>();

	private final AtomicInteger pending = new AtomicInteger();

	private volatile boolean addressless;

	private volatile boolean reconnecting;

	private LettuceTransport(LettuceConnectionFactory factory, Transport blocking) {
		this.factory = factory;
		this.blocking = blocking;
	}

	static Transport over(LettuceConnectionFactory factory, Transport blocking) {
		return new LettuceTransport(factory, blocking);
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
			try {
				// Unless this is over when the client shuts down, Lettuce logs a warning.
				old.connection().closeAsync().get(1, TimeUnit.SECONDS);
			}
			catch (InterruptedException ex) {
				Thread.currentThread().interrupt();
			}
			catch (ExecutionException | TimeoutException ex) {
				// The client closes what is left.
			}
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
		Result result = new Result(command);
		command.whenComplete((value, failure) -> {
			this.pending.decrementAndGet();
			if (failure != null && !result.isDone() && LuaScript.isUnknown(failure)) {
				result.follow(commands.eval(script.source(), ScriptOutputType.MULTI, keys, arguments));
			}
			else {
				result.settle(value, failure);
			}
		});
		return result;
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

	/**
	 * Passes cancellation on to the command, which Lettuce then neither sends nor
	 * replays.
	 */
	private static final class Result extends CompletableFuture<List<Object>> {

		private volatile Future<?> command;

		Result(Future<?> command) {
			this.command = command;
		}

		void follow(RedisFuture<List<Object>> command) {
			this.command = command;
			command.whenComplete(this::settle);
			if (isCancelled()) {
				command.cancel(true);
			}
		}

		void settle(@Nullable List<Object> value, @Nullable Throwable failure) {
			if (failure != null) {
				completeExceptionally(failure);
			}
			else {
				complete(Objects.requireNonNullElse(value, List.of()));
			}
		}

		@Override
		public boolean cancel(boolean interrupt) {
			boolean cancelled = super.cancel(interrupt);
			this.command.cancel(interrupt);
			return cancelled;
		}

	}

}
