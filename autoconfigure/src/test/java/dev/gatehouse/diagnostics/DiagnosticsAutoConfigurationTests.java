package dev.gatehouse.diagnostics;

import java.io.IOException;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongFunction;
import java.util.stream.IntStream;

import ch.qos.logback.classic.spi.ILoggingEvent;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import jakarta.servlet.Filter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.WebApplicationContextRunner;
import org.springframework.mock.web.MockFilterChain;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.mock.web.MockHttpServletResponse;
import org.springframework.web.servlet.DispatcherServlet;

import dev.gatehouse.Stage;
import dev.gatehouse.headers.HeadersAutoConfiguration;
import dev.gatehouse.internal.stage.GatehouseRegistration;
import dev.gatehouse.internal.stage.PipelineStep;
import dev.gatehouse.internal.stage.StageInfo;
import dev.gatehouse.middleware.PipelineCustomizer;
import dev.gatehouse.testing.Logs;
import dev.gatehouse.testing.Server;
import dev.gatehouse.testing.Stack;
import dev.gatehouse.testing.TestApp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

class DiagnosticsAutoConfigurationTests {

	private final WebApplicationContextRunner runner = Stack.alone(DiagnosticsAutoConfiguration.class,
			HeadersAutoConfiguration.class);

	private final WebApplicationContextRunner withoutMicrometer = this.runner
		.withClassLoader(new FilteredClassLoader("io.micrometer.core", "org.springframework.boot.actuate"));

	@Test
	void nothingIsTimedOrExposedByDefault() {
		this.runner.run((context) -> {
			assertThat(context).hasSingleBean(StartupSummary.class).doesNotHaveBean(GatehouseEndpoint.class);
			assertThat(context.getBean("gatehouseAuthTimingStartRegistration", GatehouseRegistration.class).isActive())
				.isFalse();
		});
	}

	@Test
	void chainGainsNothingWithoutMicrometerUntilARouteAsks() {
		this.withoutMicrometer.run((context) -> assertThat(
				context.getBean("gatehouseDiagnosticsRegistration", GatehouseRegistration.class).isActive())
			.isFalse());
		this.withoutMicrometer
			.withPropertyValues("gatehouse.routes.a.paths=/a", "gatehouse.routes.a.diagnostics.server-timing=true")
			.run((context) -> assertThat(
					context.getBean("gatehouseDiagnosticsRegistration", GatehouseRegistration.class).isActive())
				.isTrue());
	}

	@Test
	void timersWithoutMicrometerStopStartUp() {
		this.withoutMicrometer.withPropertyValues("gatehouse.diagnostics.stage-timers=true")
			.run((context) -> assertThat(Stack.failure(context)).contains("gatehouse.diagnostics.stage-timers",
					"Micrometer"));
	}

	@ParameterizedTest
	@ValueSource(strings = { "gatehouse.diagnostics.enabled=false", "gatehouse.enabled=false" })
	void canBeSwitchedOff(String property) {
		this.runner.withPropertyValues(property)
			.run((context) -> assertThat(context).doesNotHaveBean(DiagnosticsRegistrations.class)
				.doesNotHaveBean(PipelineMeters.class));
	}

	@Test
	void warningsOutliveTheSwitch() {
		Logs.clear();
		try (TestApp app = TestApp.on(Server.TOMCAT)
			.bean(PipelineCustomizer.class,
					(pipeline) -> pipeline
						.after(Stage.AUTH, "staff", (request, response, chain) -> response.sendError(403))
						.paths("/shop/admin/**"))
			.contextPath("/shop")
			.yaml("""
					gatehouse:
					  diagnostics.enabled: false
					  routes:
					    admin: { paths: ["/admin/**"], csrf.enabled: true }
					    feeds: { paths: ["/**/*.json"], csrf.enabled: false }
					    forms: { paths: ["/forms/**"], rate-limit.policies.otp: { paths: ["/shop/forms/otp"], limit: 1, window: 1m } }
					""")
			.start()) {
			assertThat(Logs.from("gatehouse.startup")).extracting(ILoggingEvent::getFormattedMessage)
				.anyMatch((line) -> line.contains("\"admin\" and \"feeds\" overlap"))
				.anyMatch((line) -> line.contains("\"staff\" has /shop/admin/**") && line.endsWith("Write /admin/**."))
				.anyMatch((line) -> line.startsWith("gatehouse.routes.forms.rate-limit.policies.otp.paths has /shop/"))
				.noneMatch((line) -> line.contains("outermost first"));
		}
	}

	@Test
	void codesBeyondTheBoundShareOneCounter() {
		SimpleMeterRegistry registry = new SimpleMeterRegistry();
		PipelineMeters meters = new PipelineMeters();
		meters.bindTo(registry);
		IntStream.range(0, 500).forEach((i) -> meters.refused(Stage.BODY, "CODE_" + i));
		assertThat(registry.getMeters()).hasSize(101);
		assertThat(registry.get("gatehouse.stage.refusals").tag("code", "OTHER").counter().count()).isEqualTo(400);
	}

	@Test
	void stepIsChargedItsOwnTimeOnly() {
		AtomicLong clock = new AtomicLong();
		StepTimings timings = new StepTimings(clock::get);
		MockHttpServletRequest request = new MockHttpServletRequest();
		request.setAttribute(StepTimings.ATTRIBUTE, timings);
		PipelineStep outer = new PipelineStep("outer", Stage.BODY, 1, StageInfo.summarized(""), null);
		PipelineStep inner = new PipelineStep("inner", null, 2, StageInfo.summarized(""), null);
		LongFunction<Filter> taking = (nanos) -> (passed, response, chain) -> {
			clock.addAndGet(nanos);
			try {
				chain.doFilter(passed, response);
			}
			finally {
				clock.addAndGet(nanos);
			}
		};
		MockFilterChain chain = new MockFilterChain(new DispatcherServlet(), new TimedFilter(outer, taking.apply(1)),
				new TimedFilter(inner, taking.apply(10)), taking.apply(100), (passed, response, rest) -> {
					throw new IOException();
				});
		assertThatExceptionOfType(IOException.class)
			.isThrownBy(() -> chain.doFilter(request, new MockHttpServletResponse()));
		assertThat(timings.snapshot()).containsExactly(Map.entry(outer, 2L), Map.entry(inner, 20L));
	}

}
