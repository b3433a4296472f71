package dev.gatehouse.timeout;

import java.util.concurrent.atomic.AtomicInteger;

import jakarta.servlet.Filter;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RestController;

import dev.gatehouse.testing.Logs;
import dev.gatehouse.testing.Reply;
import dev.gatehouse.testing.Server;
import dev.gatehouse.testing.TestApp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

class LateHandlerTests {

	@ParameterizedTest
	@EnumSource(Server.class)
	void handlerDoesNotStartAfterAFilterHasSwallowedTheInterrupt(Server server) {
		Filter stubborn = (request, response, chain) -> {
			catchThrowable(() -> Thread.sleep(60_000));
			chain.doFilter(request, response);
		};
		try (TestApp app = TestApp.on(server)
			.with(Handlers.class)
			.bean(Filter.class, stubborn)
			.properties("gatehouse.timeout.after=100ms")
			.start()) {
			Reply reply = app.post("/orders").send();
			reply.assertProblem(503, "HANDLER_TIMEOUT");
			Logs.access(reply.requestId());
			assertThat(app.bean(Handlers.class).orders).hasValue(0);
		}
	}

	@RestController
	static class Handlers {

		private final AtomicInteger orders = new AtomicInteger();

		@PostMapping("/orders")
		void order() {
			this.orders.incrementAndGet();
		}

	}

}
