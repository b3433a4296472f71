package dev.gatehouse.headers;

import java.util.List;
import java.util.Properties;
import java.util.function.BiConsumer;

import ch.qos.logback.classic.spi.ILoggingEvent;
import jakarta.servlet.Filter;
import jakarta.servlet.http.HttpServletResponse;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.beans.factory.config.YamlPropertiesFactoryBean;
import org.springframework.core.io.ByteArrayResource;
import org.springframework.http.ResponseEntity;
import org.springframework.mock.web.MockHttpServletResponse;
import org.springframework.test.web.servlet.MockMvc;
import org.springframework.test.web.servlet.RequestBuilder;
import org.springframework.test.web.servlet.request.MockHttpServletRequestBuilder;
import org.springframework.test.web.servlet.setup.MockMvcBuilders;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;

import dev.gatehouse.internal.advice.SettingsAdvisor;
import dev.gatehouse.internal.stage.GatehouseRegistration;
import dev.gatehouse.testing.Logs;
import dev.gatehouse.testing.Stack;

import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.get;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.post;

/**
 * The warnings, and what report-only mode sends and records. A real browser goes through
 * the same in {@code src/it/ordinary}.
 */
class AdviceOnHeadersTests {

	private static final String REPORT_ONLY = "gatehouse.mode=report-only";

	private static final String DIRECTIVES = "gatehouse.headers.content-security-policy.directives.";

	@Test
	void firstPageUnderTheDefaultPoliciesIsWarnedOfOnce() {
		run((mvc, advice) -> {
			send(mvc, get("/image"));
			send(mvc, get("/missing").accept("text/html"));
			send(mvc, get("/own"));
			assertThat(warnings()).isEmpty();
			send(mvc, get("/page"));
			send(mvc, get("/page"));
			assertThat(warnings()).satisfiesExactly(
					(first) -> assertThat(first).endsWith("gatehouse:\n  headers:\n    content-security-policy:\n"
							+ "      report-only: true\n    reports: true\n"),
					(second) -> assertThat(second).endsWith("cross-origin-opener-policy: same-origin-allow-popups\n"));
		});
	}

	@Test
	void keysThatAreSetNeedNoWarning() {
		run((mvc, advice) -> {
			send(mvc, get("/page"));
			send(mvc, embedded("/image", "cross-site"));
			assertThat(warnings()).isEmpty();
		}, DIRECTIVES + "img-src=self", "gatehouse.headers.cross-origin-opener-policy=same-origin",
				"gatehouse.headers.cross-origin-resource-policy=same-origin");
	}

	@Test
	void firstResourceThatAnotherSiteCannotEmbedIsWarnedOfOnce() {
		run((mvc, advice) -> {
			send(mvc, embedded("/image", "same-origin"));
			send(mvc, get("/image").header("Sec-Fetch-Site", "cross-site").header("Sec-Fetch-Mode", "cors"));
			assertThat(warnings()).isEmpty();
			send(mvc, embedded("/image", "cross-site"));
			send(mvc, embedded("/image", "cross-site"));
			assertThat(warnings()).singleElement()
				.asString()
				.contains("/image")
				.endsWith("cross-origin-resource-policy: cross-origin\n");
		});
	}

	@Test
	void warningLeavesOutASessionIdInThePath() {
		run((mvc, advice) -> {
			send(mvc, embedded("/image;jsessionid=hunter2", "cross-site"));
			assertThat(warnings()).singleElement().asString().contains("for /image:").doesNotContain("hunter2");
		});
	}

	@Test
	void frameOnAnotherSiteIsWarnedOfWithTheKeyThatBlocksIt() {
		run((mvc, advice) -> {
			send(mvc, framed("/image"));
			assertThat(warnings()).singleElement()
				.asString()
				.endsWith("frame-ancestors: [self, \"https://partner.example\"]\n");
		}, "gatehouse.headers.x-frame-options=false");
		run((mvc, advice) -> {
			Logs.clear();
			send(mvc, framed("/own"));
			assertThat(warnings()).singleElement().asString().endsWith("x-frame-options: false\n");
		});
	}

	@Test
	void reportOnlyModeSendsNothingThatBlocks() {
		run((mvc, advice) -> {
			MockHttpServletResponse response = send(mvc, get("/shop/page").contextPath("/shop").secure(true));
			assertThat(response.getHeaderNames()).containsExactlyInAnyOrder("Content-Type", "Content-Length",
					"Content-Security-Policy-Report-Only", "Cross-Origin-Opener-Policy-Report-Only",
					"Reporting-Endpoints");
			assertThat(response.getHeader("Content-Security-Policy-Report-Only"))
				.endsWith("'unsafe-inline';report-uri /shop/.gatehouse/reports");
			assertThat(response.getHeader("Cross-Origin-Opener-Policy-Report-Only"))
				.isEqualTo("same-origin; report-to=\"gatehouse\"");
			assertThat(response.getHeader("Reporting-Endpoints")).isEqualTo("gatehouse=\"/shop/.gatehouse/reports\"");
			assertThat(send(mvc, get("/own")).getHeaderNames()).noneMatch((name) -> name.endsWith("Report-Only"));
			assertThat(send(mvc, get("/trial")).getHeaders("Content-Security-Policy-Report-Only")).hasSize(2);
			assertThat(warnings()).isEmpty();
		}, REPORT_ONLY);
	}

	@Test
	void reportsCanBeAskedForWhileEnforcing() {
		run((mvc, advice) -> {
			assertThat(send(mvc, get("/page")).getHeader("Content-Security-Policy"))
				.endsWith(";report-uri /.gatehouse/reports /own-reports");
			report(mvc, "/page", "img-src", "https://cdn.example/a.png");
			assertThat(advice.toYaml()).contains("img-src: [self, \"data:\", \"https://cdn.example\"]");
		}, "gatehouse.headers.reports=true", DIRECTIVES + "report-uri=/own-reports");
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|', textBlock = """
			script-src-elem | inline                         | script-src: [self, unsafe-inline]
			script-src-elem | https://CDN.example:8443/a?b=c | script-src: [self, "https://cdn.example:8443"]
			script-src-attr | inline                         | script-src-attr: [unsafe-inline]
			script-src      | eval                           | script-src: [self, unsafe-eval]
			connect-src     | wss://live.example/socket      | connect-src: [self, "wss://live.example"]
			worker-src      | blob                           | worker-src: [self, "blob:"]
			object-src      | http://localhost/a.pdf         | object-src: [self]
			form-action     | http://localhost/pay?order=1   | form-action: [self, "https://pay.example"]
			""")
	void reportBecomesTheDirectiveThatLetsItPass(String directive, String blocked, String yaml) {
		run((mvc, advice) -> {
			send(mvc, post("/pay"));
			send(mvc, get("/checkout"));
			report(mvc, "/page", directive, blocked);
			report(mvc, "/page", directive, blocked);
			assertThat(advice.toYaml()).contains("# REVIEW, reported 2 times: ").endsWith(yaml + "\n");
		}, REPORT_ONLY);
	}

	@Test
	void reportIsReadAgainstTheRouteOfItsPage() {
		run((mvc, advice) -> {
			report(mvc, "/admin/a", "script-src-elem", "inline");
			report(mvc, "/admin/a", "img-src", "https://cdn.example/a.png");
			assertThat(advice.toYaml()).contains("inline code that lacks its nonce");
			assertThat(parsed(advice).stringPropertyNames()).isNotEmpty()
				.allMatch((key) -> key
					.startsWith("gatehouse.routes.admin.headers.content-security-policy.directives.img-src"));
		}, REPORT_ONLY, "gatehouse.routes.admin.paths=/admin/**",
				"gatehouse.routes.admin.headers.content-security-policy.nonce=true");
	}

	@ParameterizedTest
	@ValueSource(strings = { "https://a.example\\n  evil: true", "https://${HOME}/", "https://a.example;script-src *",
			"https://*/", "*", "chrome-extension://abc/a.js", "https://user@a.example/", "" })
	void reportOfAnythingButAnOriginIsIgnored(String blocked) {
		run((mvc, advice) -> {
			report(mvc, "/page", "img-src", blocked);
			report(mvc, "/page", blocked, "https://a.example/");
			assertThat(advice.toYaml()).startsWith("# Nothing").hasLineCount(1);
		}, REPORT_ONLY);
	}

	@Test
	void widestOpenerPolicyThatWasReportedIsAdvised() {
		run((mvc, advice) -> {
			String report = "[{\"type\":\"coop\",\"url\":\"http://localhost/page\",\"body\":{\"type\":\"%s\"}}]";
			send(mvc, post(ReportsFilter.PATH).content(report.formatted("access-from-coop-page-to-openee")));
			assertThat(advice.toYaml()).endsWith("cross-origin-opener-policy: same-origin-allow-popups\n");
			send(mvc, post(ReportsFilter.PATH).content(report.formatted("access-from-coop-page-to-opener")));
			assertThat(advice.toYaml()).endsWith("cross-origin-opener-policy: unsafe-none\n");
		}, REPORT_ONLY);
	}

	@Test
	void fetchMetadataShowsWhatTheHeadersThatAreLeftOutWouldBlock() {
		run((mvc, advice) -> {
			send(mvc, embedded("/image", "cross-site"));
			send(mvc, embedded("/image", "same-site"));
			send(mvc, framed("/page"));
			assertThat(advice.toYaml()).contains("# REVIEW, reported 2 times at GET /image");
			assertThat(parsed(advice))
				.containsEntry("gatehouse.routes.get-image.headers.cross-origin-resource-policy", "cross-origin")
				.containsEntry(
						"gatehouse.routes.get-page.headers.content-security-policy.directives.frame-ancestors[1]",
						"https://partner.example");
		}, REPORT_ONLY);
	}

	@Test
	void endpointIsBoundedInSizeAndRate() {
		run((mvc, advice) -> {
			assertThat(send(mvc, get(ReportsFilter.PATH)).getStatus()).isEqualTo(405);
			assertThat(status(mvc, " ".repeat(ReportsFilter.MAX_BYTES + 1))).isEqualTo(413);
			List<String> malformed = List.of("", "{", "null", "[".repeat(60_000));
			assertThat(malformed).allMatch((json) -> status(mvc, json) == 400);
			for (int sent = 1 + malformed.size(); sent < ReportsFilter.MAX_PER_MINUTE; sent++) {
				assertThat(status(mvc, "[1,null,{\"body\":{}}]")).isEqualTo(204);
			}
			assertThat(status(mvc, "[]")).isEqualTo(429);
		}, REPORT_ONLY);
	}

	private static int status(MockMvc mvc, String report) {
		return send(mvc, post(ReportsFilter.PATH).content(report)).getStatus();
	}

	private static void report(MockMvc mvc, String page, String directive, String blocked) {
		assertThat(status(mvc, """
				{"csp-report":{"document-uri":"http://localhost%s","effective-directive":"%s","blocked-uri":"%s"}}
				""".formatted(page, directive, blocked))).isEqualTo(204);
	}

	private static MockHttpServletRequestBuilder embedded(String path, String site) {
		return get(path).header("Sec-Fetch-Site", site).header("Sec-Fetch-Mode", "no-cors");
	}

	private static MockHttpServletRequestBuilder framed(String path) {
		return get(path).header("Sec-Fetch-Site", "cross-site")
			.header("Sec-Fetch-Dest", "iframe")
			.header("Referer", "https://partner.example/a");
	}

	private static List<String> warnings() {
		return Logs.from("gatehouse.advice").stream().map(ILoggingEvent::getFormattedMessage).toList();
	}

	private static Properties parsed(SettingsAdvisor advice) {
		YamlPropertiesFactoryBean yaml = new YamlPropertiesFactoryBean();
		yaml.setResources(new ByteArrayResource(advice.toYaml().getBytes()));
		return yaml.getObject();
	}

	private static MockHttpServletResponse send(MockMvc mvc, RequestBuilder request) {
		try {
			return mvc.perform(request).andReturn().getResponse();
		}
		catch (Exception ex) {
			throw new IllegalStateException(ex);
		}
	}

	private static void run(BiConsumer<MockMvc, SettingsAdvisor> test, String... properties) {
		Stack.alone(HeadersAutoConfiguration.class).withPropertyValues(properties).run((context) -> {
			Filter[] filters = context.getBeanProvider(GatehouseRegistration.class)
				.orderedStream()
				.filter(GatehouseRegistration::isActive)
				.map(GatehouseRegistration::getFilter)
				.toArray(Filter[]::new);
			test.accept(MockMvcBuilders.standaloneSetup(new Handlers()).addFilters(filters).build(),
					context.getBean(SettingsAdvisor.class));
		});
	}

	@RestController
	static class Handlers {

		@GetMapping(path = "/page", produces = "text/html")
		String page() {
			return "<p>";
		}

		@GetMapping(path = "/own", produces = "text/html")
		ResponseEntity<String> own() {
			return ResponseEntity.ok()
				.header("Content-Security-Policy", "sandbox")
				.header("Cross-Origin-Opener-Policy", "unsafe-none")
				.body("<p>");
		}

		@GetMapping("/trial")
		void trial(HttpServletResponse response) {
			response.setHeader("Content-Security-Policy-Report-Only", "img-src 'none'");
		}

		@GetMapping(path = "/image", produces = "image/svg+xml")
		String image() {
			return "<svg/>";
		}

		@RequestMapping("/pay")
		void pay(HttpServletResponse response) throws Exception {
			response.sendRedirect("/checkout");
		}

		@GetMapping("/checkout")
		void checkout(HttpServletResponse response) throws Exception {
			response.sendRedirect("https://pay.example/session/secret");
		}

	}

}
