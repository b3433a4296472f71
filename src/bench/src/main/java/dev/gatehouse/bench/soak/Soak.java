package dev.gatehouse.bench.soak;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import redis.embedded.RedisServer;

import dev.gatehouse.bench.Library;
import dev.gatehouse.bench.ServerProcess;

/**
 * Runs the soak test and exits with 1 unless heap and threads stayed flat, every status
 * was expected and every request has its access line.
 */
public final class Soak {

	private static final int CLIENTS = 16;

	private static final int STEPS = 20;

	private final Map<String, LongAdder> outcomes = new ConcurrentSkipListMap<>();

	private final LongAdder unexpected = new LongAdder();

	private final List<long[]> vitals = new ArrayList<>();

	private final ServerProcess server;

	private final RedisServer redis;

	private volatile boolean running = true;

	private Soak(ServerProcess server, RedisServer redis) {
		this.server = server;
		this.redis = redis;
	}

	public static void main(String[] args) throws IOException, InterruptedException {
		int redisPort = ServerProcess.freePort();
		RedisServer redis = RedisServer.newRedisServer()
			.bind("127.0.0.1")
			.port(redisPort)
			.setting("save \"\"")
			.onShutdownForceStop(true)
			.build();
		redis.start();
		boolean passed;
		try (ServerProcess server = ServerProcess.spring("soak", SoakApplication.class,
				EnumSet.of(Library.GATEHOUSE, Library.BUCKETS, Library.REDIS),
				List.of("-Xmx256m", "-XX:+UseG1GC", "-XX:+ExitOnOutOfMemoryError"),
				List.of("spring.data.redis.host=127.0.0.1", "spring.data.redis.port=" + redisPort,
						"gatehouse.proxy.trusted=loopback", "gatehouse.rate-limit.store=redis",

						// Both outages then fill the fallback store, whatever the
						// throughput.
						"gatehouse.rate-limit.max-keys=20000", "gatehouse.cache.max-size=16MB",
						"gatehouse.rate-limit.policies.scarce.paths=/scarce",
						"gatehouse.rate-limit.policies.scarce.key=global",
						"gatehouse.rate-limit.policies.scarce.limit=10",
						"gatehouse.rate-limit.policies.scarce.window=1s", "gatehouse.routes.cached.paths=/cached/*",
						"gatehouse.routes.cached.cache.ttl=10s", "gatehouse.routes.slow.paths=/slow",
						"gatehouse.routes.slow.timeout.after=100ms", "gatehouse.routes.vitals.paths=/vitals",
						"gatehouse.routes.vitals.access-log.enabled=false"))) {
			Soak soak = new Soak(server, redis);
			soak.run(Duration.ofSeconds(Math.min(Integer.getInteger("seconds", 600), 3600)));
			passed = soak.report();
		}
		finally {
			redis.stop();
		}
		System.exit(passed ? 0 : 1);
	}

	private void run(Duration duration) throws IOException, InterruptedException {
		List<Thread> clients = IntStream.range(0, CLIENTS).mapToObj((seed) -> new Thread(() -> drive(seed))).toList();
		clients.forEach(Thread::start);
		try {
			for (int step = 1; step <= STEPS; step++) {
				Thread.sleep(duration.toMillis() / STEPS);
				try (InputStream in = this.server.uri("/vitals").toURL().openStream()) {
					long[] sample = Stream.of(new String(in.readAllBytes(), StandardCharsets.UTF_8).split(" "))
						.mapToLong(Long::parseLong)
						.toArray();
					this.vitals.add(sample);
					System.out.printf("%2d/%d heap %.1f MB, %d threads, %d requests, Redis %s%n", step, STEPS,
							sample[0] / 1048576.0, sample[1], requests(), this.redis.isActive() ? "up" : "down");
				}
				if (step == 4 || step == 12) {
					this.redis.stop();
				}
				else if (step == 6 || step == 14) {
					this.redis.start();
				}
			}
		}
		finally {
			this.running = false;
		}
		for (Thread client : clients) {
			client.join();
		}
	}

	private void drive(long seed) {
		Random random = new Random(seed);
		while (this.running) {
			Traffic kind = Traffic.pick(random);
			String outcome;
			try {
				int status = kind.send(this.server.port(), random);
				outcome = Integer.toString(status);
				this.unexpected.add(kind.expects(status) ? 0 : 1);
			}
			catch (IOException ex) {
				outcome = ex.toString();
				this.unexpected.increment();
			}
			this.outcomes.computeIfAbsent(kind + " " + outcome, (key) -> new LongAdder()).increment();
		}
	}

	private long requests() {
		return this.outcomes.values().stream().mapToLong(LongAdder::sum).sum();
	}

	private boolean report() throws IOException, InterruptedException {
		// A graceful stop lets the last aborted requests end and be logged.
		this.server.process().destroy();
		boolean stopped = this.server.process().waitFor(60, TimeUnit.SECONDS);
		this.outcomes.forEach((outcome, count) -> System.out.println(outcome + ": " + count));
		Map<Boolean, Long> lines;
		try (Stream<String> log = Files.lines(this.server.log())) {
			lines = log.filter((line) -> line.contains("\"gatehouse.access\"") || line.contains("\"ERROR\""))
				.collect(Collectors.partitioningBy((line) -> line.contains("\"gatehouse.access\""),
						Collectors.counting()));
		}
		long accessLines = lines.getOrDefault(true, 0L);
		// Each half holds one outage, so the second should peak no higher than the first.
		long[] heap = { peak(0, 0), peak(1, 0) };
		long[] threads = { peak(0, 1), peak(1, 1) };
		return check(this.unexpected.sum() == 0, this.unexpected + " unexpected outcomes")
				& check(accessLines == requests(), accessLines + " access lines for " + requests() + " requests")
				& check(lines.getOrDefault(false, 0L) == 0, lines.get(false) + " errors logged")
				& check(heap[1] <= heap[0] * 1.1 + (4 << 20),
						"peak heap " + (heap[0] >> 20) + " MB in the first half, " + (heap[1] >> 20)
								+ " MB in the second")
				& check(threads[1] <= threads[0] + CLIENTS / 2,
						"peak threads " + threads[0] + " in the first half, " + threads[1] + " in the second")
				& check(stopped, "the server stops on SIGTERM");
	}

	private long peak(int half, int figure) {
		return this.vitals.subList(half * STEPS / 2, (half + 1) * STEPS / 2)
			.stream()
			.mapToLong((sample) -> sample[figure])
			.max()
			.orElseThrow();
	}

	private static boolean check(boolean passed, String finding) {
		System.out.println((passed ? "ok: " : "FAILED: ") + finding);
		return passed;
	}

}
