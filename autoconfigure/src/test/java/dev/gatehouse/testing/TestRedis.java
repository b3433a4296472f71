package dev.gatehouse.testing;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;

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
	 * Three empty primaries, each with a third of the slots. Later tests may get the same
	 * processes, so leave their configuration as it is.
	 */
	static TestRedis cluster() {
		return new RedisCluster();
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
