package dev.gatehouse.middleware;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.filter.UrlHandlerFilter;

import dev.gatehouse.Stage;
import dev.gatehouse.testing.Server;
import dev.gatehouse.testing.TestApp;

import static org.assertj.core.api.Assertions.assertThat;

class MountedUrlHandlerFilterTests {

	@ParameterizedTest
	@EnumSource(Server.class)
	void trailingSlashDoesNotLeadPastARoute(Server server) {
		try (TestApp app = TestApp.on(server)
			.with(Handlers.class)
			.yaml("gatehouse.routes.admin: { paths: [/admin], addresses.allow: [192.0.2.1] }")
			.start()) {
			assertThat(app.get("/open/").send().body()).isEqualTo("reached");
			app.get("/admin").send().assertProblem(403, "ADDRESS_NOT_ALLOWED");
			app.get("/admin/").send().assertProblem(403, "ADDRESS_NOT_ALLOWED");
		}
	}

	@RestController
	static class Handlers implements PipelineCustomizer {

		@Override
		public void customize(Pipeline pipeline) {
			pipeline.before(Stage.AUTH, "slash", UrlHandlerFilter.trailingSlashHandler("/**").wrapRequest().build());
		}

		@GetMapping({ "/open", "/admin" })
		String page() {
			return "reached";
		}

	}

}
