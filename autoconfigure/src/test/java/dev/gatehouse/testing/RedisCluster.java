package dev.gatehouse.testing;

import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Three primaries, each with a third of the slots. A new Cluster refuses writes for two
 * seconds, so one that a test leaves running is emptied and kept for the next.
 */
final class RedisCluster implements TestRedis {

	private static final AtomicReference<List<RedisNode>> idle = new AtomicReference<>();

	private final List<RedisNode> nodes;

	private boolean closed;

	RedisCluster() {
		List<RedisNode> kept = idle.getAndSet(null);
		this.nodes = (kept != null) ? kept : form();
		for (RedisNode node : this.nodes) {
			TestRedis.until(() -> node.call((jedis) -> jedis.clusterInfo()).contains("cluster_state:ok"));
			node.call((jedis) -> jedis.flushAll() + jedis.scriptFlush() + jedis.configResetStat());
		}
	}

	private static List<RedisNode> form() {
		List<RedisNode> nodes = Stream.generate(() -> RedisNode.start("cluster-enabled yes")).limit(3).toList();
		for (int i = 0; i < 3; i++) {
			int[] slots = IntStream.range(16384 * i / 3, 16384 * (i + 1) / 3).toArray();
			int next = nodes.get((i + 1) % 3).port();
			nodes.get(i).call((jedis) -> jedis.clusterAddSlots(slots) + jedis.clusterMeet("127.0.0.1", next));
		}
		return nodes;
	}

	@Override
	public String[] properties() {
		return new String[] { "spring.data.redis.cluster.nodes="
				+ this.nodes.stream().map(RedisNode::address).collect(Collectors.joining(",")) };
	}

	@Override
	public List<RedisNode> nodes() {
		return this.nodes;
	}

	@Override
	public void close() {
		if (this.closed) {
			return;
		}
		this.closed = true;
		// A node that is kept ends with the JVM.
		if (!this.nodes.stream().allMatch(RedisNode::isRunning) || !idle.compareAndSet(null, this.nodes)) {
			this.nodes.forEach(RedisNode::close);
		}
	}

}
