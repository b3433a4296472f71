package dev.gatehouse.requestid;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

import brave.handler.MutableSpan;
import brave.handler.SpanHandler;
import brave.propagation.TraceContext;
import org.junit.jupiter.api.Test;

import org.springframework.boot.micrometer.observation.autoconfigure.ObservationAutoConfiguration;
import org.springframework.boot.micrometer.tracing.autoconfigure.MicrometerTracingAutoConfiguration;
import org.springframework.boot.micrometer.tracing.brave.autoconfigure.BraveAutoConfiguration;
import org.springframework.boot.restclient.RestClientCustomizer;
import org.springframework.boot.webmvc.autoconfigure.WebMvcObservationAutoConfiguration;

import dev.gatehouse.Stage;
import dev.gatehouse.testing.ForkedApp;
import dev.gatehouse.testing.Logs;
import dev.gatehouse.testing.Reply;
import dev.gatehouse.testing.Server;
import dev.gatehouse.testing.StageContract;
import dev.gatehouse.testing.TestApp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

class RequestIdAutoConfigurationTests extends StageContract {

	private static final Class<?>[] TRACING = { ObservationAutoConfiguration.class,
			WebMvcObservationAutoConfiguration.class, BraveAutoConfiguration.class,
			MicrometerTracingAutoConfiguration.class };

	RequestIdAutoConfigurationTests() {
		super(Stage.REQUEST_ID, RequestIdAutoConfiguration.class, RequestIdFilter.class);
	}

	@Test
	void headerMustBeAName() {
		assertRefused("header=Request ID", "name of a header");
	}

	@Test
	void propagationCanBeSwitchedOff() {
		this.runner.withPropertyValues("gatehouse.request-id.propagate=false")
			.run((context) -> assertThat(context).doesNotHaveBean(RestClientCustomizer.class));
	}

	@Test
	void generatorIsABeanAndCannotBreakTheHeader() {
		try (TestApp app = TestApp.on(Server.TOMCAT)
			.bean(RequestIdGenerator.class, (request) -> request.getRequestURI().equals("/bad") ? "a\r\nb" : "mine")
			.properties("gatehouse.request-id.header=X-Correlation-Id")
			.start()) {
			assertThat(app.get("/").send().header("X-Correlation-Id")).isEqualTo("mine");
			assertThat(app.get("/bad").send().header("X-Correlation-Id")).hasSize(36);
		}
	}

	@Test
	void idTagsTheSpanAndTheTraceReachesTheAccessLog() {
		Queue<MutableSpan> spans = new ConcurrentLinkedQueue<>();
		SpanHandler handler = new SpanHandler() {

			@Override
			public boolean end(TraceContext context, MutableSpan span, Cause cause) {
				return spans.add(span);
			}

		};
		try (TestApp app = TestApp.on(Server.TOMCAT)
			.autoConfigure(TRACING)
			.bean(SpanHandler.class, handler)
			.properties("management.tracing.sampling.probability=1")
			.start()) {
			Reply reply = app.get("/missing").send();
			String traceId = Logs.access(reply.requestId()).getMDCPropertyMap().get("traceId");
			assertThat(spans).singleElement().satisfies((span) -> {
				assertThat(span.tags()).containsEntry("request.id", reply.requestId());
				assertThat(span.traceId()).isEqualTo(traceId);
			});
		}
	}

	@Test
	void idIsOnBootsConsoleLineBesideTheTrace() {
		try (ForkedApp app = TestApp.on(Server.TOMCAT).autoConfigure(TRACING).fork()) {
			String id = app.get("/missing").send().requestId();
			await().untilAsserted(() -> assertThat(app.output()).containsPattern(
					"\\[" + id + "] \\[\\p{XDigit}{32}-\\p{XDigit}{16}] gatehouse.access +: GET /missing 404"));
		}
	}

}
