package dev.gatehouse.timeout;

import java.util.List;
import java.util.Map;
import java.util.Set;

import jakarta.servlet.Filter;
import jakarta.servlet.http.HttpServlet;
import org.junit.jupiter.api.Test;

import org.springframework.boot.test.context.runner.WebApplicationContextRunner;
import org.springframework.mock.web.MockFilterChain;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.mock.web.MockHttpServletResponse;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.context.request.ServletWebRequest;

import dev.gatehouse.Stage;
import dev.gatehouse.internal.exchange.RequestTarget;
import dev.gatehouse.internal.stage.GatehouseRegistration;
import dev.gatehouse.internal.stage.HandlerArgument;
import dev.gatehouse.internal.stage.StageInfo;
import dev.gatehouse.testing.Stack;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

class TimeoutAutoConfigurationTests {

	private final WebApplicationContextRunner runner = Stack.alone(TimeoutAutoConfiguration.class);

	@Test
	void aBareNumberIsSeconds() {
		this.runner.withPropertyValues("gatehouse.timeout.after=30")
			.run((context) -> assertThat(
					((StageInfo) context.getBean(TimeoutFilter.class)).explain(RequestTarget.of("GET", "/")))
				.isEqualTo(Map.of("after", "30s", "until", "end")));
	}

	@Test
	void refusesANegativeTime() {
		this.runner.withPropertyValues("gatehouse.timeout.after=-1s")
			.run((context) -> assertThat(Stack.failure(context)).contains("gatehouse.timeout.after", "negative"));
	}

	@Test
	void refusesAnAnnotationThatIsNotATime() {
		Stack.whole()
			.withBean(Vague.class)
			.run((context) -> assertThat(context).getFailure()
				.hasMessageContaining("@HandlerTimeout(\"soon\")")
				.hasMessageContaining("Vague#handle"));
	}

	@Test
	void handlersStillGetAHandleWhenTheStageIsOff() {
		this.runner.withPropertyValues("gatehouse.timeout.enabled=false").run((context) -> {
			assertThat(Stack.filter(context, Stage.TIMEOUT)).isEmpty();
			Cancellation cancellation = (Cancellation) context.getBean(HandlerArgument.class)
				.resolveArgument(null, null, new ServletWebRequest(new MockHttpServletRequest()), null);
			assertThat(cancellation.isCancelled()).isFalse();
			assertThat(cancellation.getTimeLeft()).isEmpty();
		});
	}

	@Test
	void canBeReplaced() {
		TimeoutFilter own = (request, response, chain) -> chain.doFilter(request, response);
		this.runner.withBean(TimeoutFilter.class, () -> own)
			.run((context) -> assertThat(Stack.filter(context, Stage.TIMEOUT)).containsSame(own));
	}

	@Test
	void hasAThreadOnlyFromTheFirstDeadlineUntilTheContextCloses() {
		// Other tests leave their contexts open.
		Set<Thread> earlier = Thread.getAllStackTraces().keySet();
		this.runner.withPropertyValues("gatehouse.routes.a.paths=/a", "gatehouse.routes.a.timeout.after=1m")
			.run((context) -> {
				Filter[] filters = context.getBeanProvider(GatehouseRegistration.class)
					.orderedStream()
					.filter(GatehouseRegistration::isActive)
					.map(GatehouseRegistration::getFilter)
					.toArray(Filter[]::new);
				for (String path : List.of("/b", "/a")) {
					new MockFilterChain(new HttpServlet() {
					}, filters).doFilter(new MockHttpServletRequest("GET", path), new MockHttpServletResponse());
					awaitThreads(earlier, path.equals("/a"));
				}
			});
		awaitThreads(earlier, false);
	}

	private static void awaitThreads(Set<Thread> earlier, boolean expected) {
		await().until(() -> expected == Thread.getAllStackTraces()
			.keySet()
			.stream()
			.anyMatch((thread) -> thread.getName().equals("gatehouse-timeout-clock") && !earlier.contains(thread)));
	}

	@RestController
	@HandlerTimeout("soon")
	static class Vague {

		@GetMapping("/")
		void handle() {
		}

	}

}
