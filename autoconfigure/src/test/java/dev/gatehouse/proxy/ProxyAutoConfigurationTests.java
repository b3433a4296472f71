package dev.gatehouse.proxy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

import dev.gatehouse.Stage;
import dev.gatehouse.testing.Logs;
import dev.gatehouse.testing.Server;
import dev.gatehouse.testing.StageContract;
import dev.gatehouse.testing.TestApp;

import static org.assertj.core.api.Assertions.assertThat;

class ProxyAutoConfigurationTests extends StageContract {

	ProxyAutoConfigurationTests() {
		super(Stage.PROXY, ProxyAutoConfiguration.class, ProxyFilter.class);
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|', textBlock = """
			trusted=loopback,proxy.example | proxy.example
			trusted=10.0.0.0/33            | 10.0.0.0/8
			hops=-1                        | 0 to 32
			header=X Real IP               | name of a header
			""")
	void badValueStopsStartUp(String property, String advice) {
		assertRefused(property, advice);
	}

	@Test
	void addressesAndHopsExcludeEachOther() {
		assertRefused("hops=1", "not both", "gatehouse.proxy.trusted=private");
	}

	@ParameterizedTest
	@ValueSource(
			strings = { "server.forward-headers-strategy=native", "server.request.header.forwarded.strategy=framework",
					"server.tomcat.remoteip.remote-ip-header=x-forwarded-for" })
	void headersAreNeverReadTwice(String boot) {
		assertRefused("trusted=private", boot.split("=")[0], boot);
	}

	@ParameterizedTest
	@EnumSource(Server.class)
	void bootsStrategyStandsWhenGatehouseTrustsNobody(Server server) {
		try (TestApp app = app(server).properties("server.forward-headers-strategy=native").start()) {
			assertThat(app.get("/any/address").header("X-Forwarded-For", "203.0.113.7").send().body())
				.isEqualTo("203.0.113.7");
			assertThat(Logs.from("dev.gatehouse.proxy")).isEmpty();
		}
	}

	@ParameterizedTest
	@EnumSource(Server.class)
	void onKubernetesTheNamedProxiesAloneAreTrusted(Server server) {
		try (TestApp app = app(server)
			.properties("spring.main.cloud-platform=kubernetes", "gatehouse.proxy.trusted=loopback")
			.start()) {
			assertThat(app.get("/any/address").header("X-Forwarded-For", "203.0.113.7, 10.0.0.1").send().body())
				.isEqualTo("10.0.0.1");
		}
	}

	private TestApp.Builder app(Server server) {
		return TestApp.on(server).with(ProxyWireTests.Handlers.class);
	}

}
