package dev.gatehouse.bench;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

import dev.gatehouse.bench.app.BenchApplication;

/**
 * The servers that are compared.
 */
enum Variant {

	A("(a) bare Spring Boot"), A_HEADERS("(a) with fixed headers"), A_LOG("(a) with fixed headers, JSON log"),
	B("(b) Gatehouse, JSON log"), C("(c) Gatehouse, no access log"), C_ROUTES("(c) with 200 routes, 50 policies"),
	D("(d) by hand, JSON log"), E("(e) Express, JSON log"), B_REDIS("(b) on Redis"), D_REDIS("(d) on Redis");

	private final String label;

	Variant(String label) {
		this.label = label;
	}

	ServerProcess start(int redisPort) {
		String name = name().toLowerCase(Locale.ROOT);
		if (this == E) {
			return ServerProcess.start(name,
					(port, log) -> List.of("node", ServerProcess.TARGET.resolve("express/server.js").toString(),
							Integer.toString(port), log.toString()));
		}
		Set<Library> libraries = EnumSet.noneOf(Library.class);
		List<String> properties = new ArrayList<>(List.of("server.tomcat.max-keep-alive-requests=-1"));
		if (this == D || this == D_REDIS) {
			libraries.addAll(List.of(Library.SECURITY, Library.BUCKETS));
			properties.add("spring.profiles.active=by-hand,logged" + ((this == D_REDIS) ? ",redis" : ""));
		}
		else if (this == A_HEADERS || this == A_LOG) {
			properties.add("spring.profiles.active=fixed-headers" + ((this == A_LOG) ? ",logged" : ""));
		}
		else if (this != A) {
			libraries.addAll(List.of(Library.GATEHOUSE, Library.BUCKETS));
			properties.addAll(gatehouseProperties());
		}
		if (this == B_REDIS || this == D_REDIS) {
			libraries.add(Library.REDIS);
			properties.addAll(List.of("spring.data.redis.host=127.0.0.1", "spring.data.redis.port=" + redisPort));
		}
		return ServerProcess.spring(name, BenchApplication.class, libraries, List.of("-Xms512m", "-Xmx512m"),
				properties);
	}

	List<String> gatehouseProperties() {
		List<String> properties = new ArrayList<>(List.of("gatehouse.cors.allowed-origins=https://app.example",
				"gatehouse.rate-limit.policies.default.limit=1000000000",
				"gatehouse.rate-limit.policies.default.window=1m",
				"gatehouse.access-log.enabled=" + (this == B || this == B_REDIS)));
		if (this == B_REDIS) {
			// A slow Redis must fail the run, not pass it on local buckets.
			properties.addAll(List.of("gatehouse.rate-limit.store=redis", "gatehouse.redis.timeout=5s",
					"gatehouse.rate-limit.on-store-failure=deny"));
		}
		// The measured requests fall under the last route and, beside the default, the
		// last policy.
		for (int i = 1; this == C_ROUTES && i <= 200; i++) {
			String paths = ".paths=/api/" + ((i == 200) ? "notes" : "things" + i) + "/**";
			String route = "gatehouse.routes.r" + i;
			properties
				.addAll(List.of(route + paths, route + ".body.limit=1MB", route + ".headers.x-frame-options=DENY"));
			if (i > 150) {
				String policy = "gatehouse.rate-limit.policies.p" + i;
				properties.addAll(List.of(policy + paths, policy + ".limit=1000000000", policy + ".window=1m"));
			}
		}
		return properties;
	}

	@Override
	public String toString() {
		return this.label;
	}

}
