package dev.gatehouse.errors;

import java.util.List;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.Filter;
import jakarta.servlet.ServletException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

import org.springframework.dao.DuplicateKeyException;
import org.springframework.mock.web.MockHttpServletResponse;
import org.springframework.test.web.servlet.MockMvc;
import org.springframework.test.web.servlet.setup.MockMvcBuilders;

import dev.gatehouse.internal.advice.SettingsAdvisor;
import dev.gatehouse.internal.stage.GatehouseRegistration;
import dev.gatehouse.testing.Reply;
import dev.gatehouse.testing.Server;
import dev.gatehouse.testing.Stack;
import dev.gatehouse.testing.TestApp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.awaitility.Awaitility.await;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.get;

class ReportOnlyErrorsTests {

	@ParameterizedTest
	@EnumSource(Server.class)
	void errorsAreBootsAndTheDifferenceIsRecorded(Server server) {
		try (TestApp bare = TestApp.on(server).with(ErrorsWireTests.Handlers.class).withoutStarter().start();
				TestApp app = TestApp.on(server)
					.with(ErrorsWireTests.Handlers.class)
					.properties("gatehouse.mode=report-only")
					.start()) {
			assertThat(app.get("/json").send().status()).isEqualTo(200);
			assertThat(app.bean(SettingsAdvisor.class).toYaml()).doesNotContain("errors");
			for (String path : List.of("/missing", "/throw/unexpected", "/throw/problem", "/throw/duplicate",
					"/throw/eof", "/throw/status-eof", "/callable/annotated", "/send-error", "/send-error?status=x",
					"/begun/unexpected", "/returned", "/%zz", "/WEB-INF/a")) {
				for (String accept : List.of("*/*", "text/html")) {
					assertThat(shape(app, path, accept)).as(path).isEqualTo(shape(bare, path, accept));
				}
			}
			app.get("/throw/refusal").send().assertProblem(503, "STORE_DOWN");
			await().untilAsserted(() -> assertThat(app.bean(SettingsAdvisor.class).toYaml())
				.containsPattern("(?s)errors.*enabled: false"));
		}
	}

	private static String shape(TestApp app, String path, String accept) {
		Reply reply = app.get(path).header("Accept", accept).header("Sec-Fetch-Dest", "document").send();
		return reply.status() + " " + reply.header("Content-Type") + " "
				+ reply.body().replaceAll("\"timestamp\":\"[^\"]*|id='created'>[^<]*|127.0.0.1:\\d+", "");
	}

	@Test
	void mockMvcSeesWhatItSeesWithoutTheStarter() {
		Stack.whole()
			.withUserConfiguration(ErrorsWireTests.Handlers.class)
			.withPropertyValues("gatehouse.mode=report-only")
			.run((context) -> {
				MockMvc mvc = MockMvcBuilders.webAppContextSetup(context)
					.addFilters(context.getBeanProvider(GatehouseRegistration.class)
						.orderedStream()
						.filter((registration) -> registration.isActive()
								&& registration.determineDispatcherTypes().contains(DispatcherType.REQUEST))
						.map(GatehouseRegistration::getFilter)
						.toArray(Filter[]::new))
					.build();
				mvc.perform(get("/json"));
				assertThat(context.getBean(SettingsAdvisor.class).toYaml()).doesNotContain("errors");
				assertThatExceptionOfType(ServletException.class).isThrownBy(() -> mvc.perform(get("/throw/duplicate")))
					.withCauseInstanceOf(DuplicateKeyException.class);
				MockHttpServletResponse response = mvc.perform(get("/throw/reason")).andReturn().getResponse();
				assertThat(response.getErrorMessage()).isEqualTo("Top up first.");
				assertThat(response.getContentAsString()).isEmpty();
				assertThat(context.getBean(SettingsAdvisor.class).toYaml()).contains("/throw/{kind}", "enabled: false");
			});
	}

}
