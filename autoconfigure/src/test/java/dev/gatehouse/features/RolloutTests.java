package dev.gatehouse.features;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import org.springframework.mock.env.MockEnvironment;
import org.springframework.mock.web.MockHttpServletRequest;

import dev.gatehouse.internal.settings.Settings;

import static org.assertj.core.api.Assertions.assertThat;

class RolloutTests {

	private static final Instant START = Instant.parse("2027-01-01T00:00:00Z");

	private Instant now = START;

	@ParameterizedTest
	@CsvSource({ "user,alice,3263", "user,bjørn,4083", "client,203.0.113.7,8997", "client,2001:db8:0:1::9,8929" })
	void positionIsTheDocumentedHash(String kind, String id, int position) {
		MockHttpServletRequest request = kind.equals("user") ? user(id) : client(id);
		assertThat(features("new-search.rollout", position / 100.0).isOn("new-search", request)).isFalse();
		assertThat(features("new-search.rollout", (position + 1) / 100.0).isOn("new-search", request)).isTrue();
	}

	@Test
	void shareIsCloseToThePercentageAndOnlyEverGrows() {
		Set<Integer> ten = usersIn(features("a.rollout", 10), "a");
		Set<Integer> fifty = usersIn(features("a.rollout", 50), "a");
		assertThat(ten).hasSizeBetween(420, 580);
		assertThat(fifty).hasSizeBetween(2350, 2650);
		assertThat(fifty.containsAll(ten)).isTrue();
		assertThat(usersIn(features("a.rollout", 0), "a")).isEmpty();
		assertThat(usersIn(features("a.rollout", 100), "a")).hasSize(5000);
	}

	@Test
	void featuresPickTheirUsersIndependently() {
		Features features = features("a.rollout", 50, "b.rollout", 50);
		Set<Integer> both = usersIn(features, "a");
		both.retainAll(usersIn(features, "b"));
		assertThat(both).hasSizeBetween(1130, 1370);
	}

	@Test
	void userKeepsTheAnswerAtAnyAddressAndADeviceWithinItsNetwork() {
		Features features = features("a.rollout", 50);
		Set<Boolean> user = new HashSet<>();
		Set<Boolean> device = new HashSet<>();
		Set<Boolean> strangers = new HashSet<>();
		for (int i = 0; i < 50; i++) {
			MockHttpServletRequest request = user("alice");
			request.setRemoteAddr("198.51.100." + i);
			user.add(features.isOn("a", request));
			device.add(features.isOn("a", client("2001:db8:0:1::" + i)));
			strangers.add(features.isOn("a", client("198.51.100." + i)));
		}
		assertThat(List.of(user.size(), device.size(), strangers.size())).containsExactly(1, 1, 2);
	}

	@Test
	void rampRisesFromNobodyToTheRollout() {
		Features features = features("a.rollout", 80, "a.ramp.from", START, "a.ramp.until",
				START.plus(Duration.ofDays(4)));
		this.now = START.minusSeconds(1);
		assertThat(usersIn(features, "a")).isEmpty();
		this.now = START.plus(Duration.ofDays(1));
		assertThat(usersIn(features, "a")).isEqualTo(usersIn(features("a.rollout", 20), "a"));
		this.now = START.plus(Duration.ofDays(400));
		assertThat(usersIn(features, "a")).isEqualTo(usersIn(features("a.rollout", 80), "a"));
	}

	@Test
	void rampWithoutAnEndSwitchesOnAtItsStart() {
		Features features = features("a.ramp.from", "2027-01-01T01:00:00+01:00");
		this.now = START.minusMillis(1);
		assertThat(features.isOn("a", user("alice"))).isFalse();
		this.now = START;
		assertThat(features.isOn("a", user("alice"))).isTrue();
	}

	@Test
	void switchOverridesRolloutAndRamp() {
		assertThat(usersIn(features("a.enabled", false, "a.rollout", 100, "a.ramp.from", START), "a")).isEmpty();
	}

	@Test
	void spellingOfTheNameMovesNobody() {
		assertThat(usersIn(features("newSearch.rollout", 30), "new-search"))
			.isEqualTo(usersIn(features("new-search.rollout", 30), "newSearch"));
	}

	@Test
	void environmentVariableOverridesAFileAndDeclaresNothingElse() {
		for (String variable : List.of("GATEHOUSE_FEATURES_NEWSEARCH_ENABLED",
				"GATEHOUSE_FEATURES_NEW_SEARCH_ENABLED")) {
			MockEnvironment environment = new MockEnvironment().withProperty("gatehouse.features.new-search.enabled",
					"false");
			environment.getPropertySources()
				.addFirst(new SystemEnvironmentPropertySource("systemEnvironment", Map.of(variable, "true")));
			ConfiguredFeatures features = features(environment);
			assertThat(features.summary()).as(variable).matches("new-?search 100%");
			assertThat(features.isOn("new-search", user("alice"))).isTrue();
		}
	}

	private static Set<Integer> usersIn(Features features, String name) {
		Set<Integer> users = new HashSet<>();
		MockHttpServletRequest request = new MockHttpServletRequest();
		for (int i = 0; i < 5000; i++) {
			String user = "user" + i;
			request.setUserPrincipal(() -> user);
			if (features.isOn(name, request)) {
				users.add(i);
			}
		}
		return users;
	}

	private static MockHttpServletRequest user(String name) {
		MockHttpServletRequest request = new MockHttpServletRequest();
		request.setUserPrincipal(() -> name);
		return request;
	}

	private static MockHttpServletRequest client(String address) {
		MockHttpServletRequest request = new MockHttpServletRequest();
		request.setRemoteAddr(address);
		return request;
	}

	private Features features(Object... pairs) {
		MockEnvironment environment = new MockEnvironment();
		for (int i = 0; i < pairs.length; i += 2) {
			environment.setProperty("gatehouse.features." + pairs[i], pairs[i + 1].toString());
		}
		return features(environment);
	}

	private ConfiguredFeatures features(MockEnvironment environment) {
		ConfigurationPropertySources.attach(environment);
		return new ConfiguredFeatures(true, new Settings(environment, "gatehouse.features"),
				() -> Clock.fixed(this.now, ZoneOffset.UTC));
	}

}
