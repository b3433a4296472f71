package dev.gatehouse.timeout;

import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;

import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

import org.springframework.http.ProblemDetail;

import dev.gatehouse.ProblemCustomizer;
import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.exchange.StageHeader;
import dev.gatehouse.internal.exchange.StageHeaders;
import dev.gatehouse.testing.Reply;
import dev.gatehouse.testing.Server;
import dev.gatehouse.testing.TestApp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

class LateStageHeaderTests {

	@ParameterizedTest
	@EnumSource(Server.class)
	void stageFurtherInWaitsWhileAnotherThreadAnswers(Server server) {
		try (TestApp app = TestApp.on(server)
			.with(SlowStage.class)
			.properties("gatehouse.timeout.after=200ms")
			.start()) {
			Reply reply = app.get("/").send();
			assertThat(reply.status()).isEqualTo(503);
			assertThat(reply.header("Late")).isNull();
			await().untilTrue(app.bean(SlowStage.class).added);
		}
	}

	static class SlowStage implements Filter, ProblemCustomizer {

		private final Semaphore answering = new Semaphore(0);

		private final AtomicBoolean adding = new AtomicBoolean();

		private final AtomicBoolean added = new AtomicBoolean();

		private volatile Thread thread;

		@Override
		public void doFilter(ServletRequest request, ServletResponse response, FilterChain chain) {
			this.thread = Thread.currentThread();
			StageHeaders headers = Exchange.of(request).getHeaders();
			this.answering.acquireUninterruptibly();
			Thread.interrupted();
			this.adding.set(true);
			headers.add(StageHeader.of("Late", "yes"));
			this.added.set(true);
		}

		@Override
		public void customize(ProblemDetail problem, Throwable failure, HttpServletRequest request) {
			this.answering.release();
			await()
				.until(() -> this.added.get() || (this.adding.get() && this.thread.getState() == Thread.State.WAITING));
		}

	}

}
