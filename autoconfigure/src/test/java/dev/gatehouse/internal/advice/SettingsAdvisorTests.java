package dev.gatehouse.internal.advice;

import java.util.List;
import java.util.Map;
import java.util.Properties;

import org.junit.jupiter.api.Test;

import org.springframework.beans.factory.config.YamlPropertiesFactoryBean;
import org.springframework.core.io.ByteArrayResource;
import org.springframework.mock.env.MockEnvironment;
import org.springframework.util.unit.DataSize;

import dev.gatehouse.internal.advice.Findings.Handler;
import dev.gatehouse.internal.settings.Settings;
import dev.gatehouse.testing.Logs;

import static org.assertj.core.api.Assertions.assertThat;

class SettingsAdvisorTests {

	private final MockEnvironment environment = new MockEnvironment();

	private final Settings body = new Settings(this.environment, "gatehouse.body");

	private final Findings findings = new Findings();

	@Test
	void largestSizeIsAdvisedOnARouteForTheHandler() {
		for (int kilobytes : new int[] { 300, 1500, 200 }) {
			this.findings.add(tooLarge(this.body, kilobytes), new Handler("POST", "/imports/{id}"));
		}
		assertThat(this.findings.toYaml()).isEqualTo("""
				gatehouse:
				  routes:
				    post-imports-id:
				      paths: ["/imports/{id}"]
				      methods: [POST]
				      body:
				        # Seen 3 times at POST /imports/{id}: Too large.
				        limit: 2MB
				""");
	}

	@Test
	void routeOfTheApplicationIsChangedAndNotHidden() {
		this.environment.setProperty("gatehouse.body.limit", "1KB");
		this.environment.setProperty("gatehouse.routes.hooks.body.verifier", "signature");
		Settings route = this.body.under(new Settings(this.environment, "gatehouse.routes.hooks.body"));
		this.findings.add(tooLarge(route, 3), new Handler("POST", "/hooks/{name}"));
		assertThat(parsed()).isEqualTo(Map.of("gatehouse.routes.hooks.body.limit", "3KB"));
	}

	@Test
	void handlersWhoseNamesAreAlikeGetARouteEach() {
		this.findings.add(tooLarge(this.body, 200), new Handler("POST", "/a/b"));
		this.findings.add(tooLarge(this.body, 300), new Handler("POST", "/ab"));
		assertThat(parsed()).containsEntry("gatehouse.routes.post-a-b.body.limit", "200KB")
			.containsEntry("gatehouse.routes.post-ab-2.body.limit", "300KB");
	}

	@Test
	void textStaysText() {
		String text = "a\"]\n  evil: ${HOME} \\ \u2028#";
		this.findings.add(Finding.of(text, this.body, "content-types", List.of(text, "off")).reported(), null);
		assertThat(parsed()).isEqualTo(Map.of("gatehouse.body.content-types[0]", "a\"]?  evil: $?HOME} \\ ?#",
				"gatehouse.body.content-types[1]", "off"));
		assertThat(this.findings.toYaml()).contains("# REVIEW, reported once: ").hasLineCount(4);
	}

	@Test
	void findingsAreBoundedAndWhatWasObservedStillPasses() {
		for (int i = 1; i <= 1000; i++) {
			this.findings.add(Finding.note("Report " + i).reported(), null);
			this.findings.add(tooLarge(this.body, i), new Handler("POST", "/" + i));
		}
		assertThat(parsed()).hasSize(3 * Findings.LIMIT + 1).containsEntry("gatehouse.body.limit", "1000KB");
		assertThat(this.findings.toYaml()).contains("Report 200\n", "lack of room: 800").doesNotContain("Report 201");
	}

	@Test
	void warningIsLoggedOnceWithItsYaml() {
		SettingsAdvisor advice = new SettingsAdvisor(this.environment);
		advice.warnOnce("body", "Raise it:", Map.of("gatehouse.body.limit", DataSize.ofMegabytes(2)));
		advice.warnOnce("body", "Raise it:", Map.of("gatehouse.body.limit", DataSize.ofMegabytes(3)));
		assertThat(Logs.warnings()).singleElement()
			.satisfies((event) -> assertThat(event.getFormattedMessage())
				.isEqualTo("Raise it:\n\ngatehouse:\n  body:\n    limit: 2MB\n"));
	}

	@Test
	void adviceIsLoggedAtShutdown() {
		SettingsAdvisor advice = new SettingsAdvisor(this.environment.withProperty("gatehouse.mode", "report-only"));
		assertThat(advice.isReportOnly()).isTrue();
		advice.record(null, tooLarge(this.body, 200));
		advice.destroy();
		assertThat(Logs.warnings()).singleElement()
			.satisfies((event) -> assertThat(event.getFormattedMessage()).endsWith("limit: 200KB\n"));
	}

	private static Finding tooLarge(Settings settings, int kilobytes) {
		return Finding.of("Too large.", settings, "limit", DataSize.ofKilobytes(kilobytes)).perHandler();
	}

	private Properties parsed() {
		YamlPropertiesFactoryBean yaml = new YamlPropertiesFactoryBean();
		yaml.setResources(new ByteArrayResource(this.findings.toYaml().getBytes()));
		return yaml.getObject();
	}

}
