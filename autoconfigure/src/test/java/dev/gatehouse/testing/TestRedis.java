package dev.gatehouse.testing;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import org.springframework.boot.data.redis.autoconfigure.DataRedisAutoConfiguration;

import static org.awaitility.Awaitility.await;

/**
 * Real Redis for a test: <pre>
 * try (RedisNode redis = TestRedis.standalone();
 *         TestApp app = redis.connect(TestApp.on(Server.TOMCAT)).start()) {
 * </pre>
 */
public interface TestRedis extends AutoCloseable {

	static RedisNode standalone() {
		return RedisNode.start();
	}

	/**
	 * A primary, its replica and one Sentinel, in that order.
	 */
	static TestRedis sentinel() {
		RedisNode primary = RedisNode.start();
		RedisNode replica = RedisNode.start("replicaof 127.0.0.1 " + primary.port());
		until(() -> replica.call((jedis) -> jedis.info("replication")).contains("master_link_status:up"));
		RedisNode sentinel = RedisNode.start(true, "sentinel monitor main 127.0.0.1 " + primary.port() + " 1",
				"sentinel down-after-milliseconds main 1500", "sentinel failover-timeout main 5000");
		until(() -> sentinel.call((jedis) -> jedis.sentinelReplicas("main"))
			.stream()
			.anyMatch((known) -> "ok".equals(known.get("master-link-status"))));
		return new Group(List.of(primary, replica, sentinel), new String[] { "spring.data.redis.sentinel.master=main",
				"spring.data.redis.sentinel.nodes=" + sentinel.address() });
	}

	/**
	 * Three primaries, each with a third of the slots.
	 */
	static TestRedis cluster() {
		List<RedisNode> nodes = Stream.generate(() -> RedisNode.start("cluster-enabled yes")).limit(3).toList();
		for (int i = 0; i < 3; i++) {
			int[] slots = IntStream.range(16384 * i / 3, 16384 * (i + 1) / 3).toArray();
			int next = nodes.get((i + 1) % 3).port();
			nodes.get(i).call((jedis) -> jedis.clusterAddSlots(slots) + jedis.clusterMeet("127.0.0.1", next));
		}
		nodes.forEach((node) -> until(() -> node.call((jedis) -> jedis.clusterInfo()).contains("cluster_state:ok")));
		return new Group(nodes, new String[] { "spring.data.redis.cluster.nodes="
				+ nodes.stream().map(RedisNode::address).collect(Collectors.joining(",")) });
	}

	/**
	 * Wait for a state that Redis, or its client, reaches in its own time.
	 */
	static void until(Callable<Boolean> condition) {
		await().pollDelay(Duration.ZERO)
			.pollInterval(Duration.ofMillis(20))
			.atMost(Duration.ofSeconds(90))
			.until(condition);
	}

	/**
	 * The {@code spring.data.redis} properties that lead here. Lettuce is the client
	 * unless the test adds {@code spring.data.redis.client-type=jedis}.
	 */
	String[] properties();

	List<RedisNode> nodes();

	/**
	 * Give an application Boot's Redis auto-configuration and these servers.
	 */
	default TestApp.Builder connect(TestApp.Builder app) {
		return app.autoConfigure(DataRedisAutoConfiguration.class).properties(properties());
	}

	@Override
	void close();

	/**
	 * Servers that work together.
	 */
	record Group(List<RedisNode> nodes, String[] properties) implements TestRedis {

		@Override
		public void close() {
			this.nodes.forEach(RedisNode::close);
		}

	}

}
