package dev.gatehouse.auth;

import java.util.List;
import java.util.Map;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.json.JsonMapper;

import static org.assertj.core.api.Assertions.assertThat;

class RolesClaimTests {

	@ParameterizedTest
	@CsvSource(delimiter = '|', textBlock = """
			roles                     | {"roles": ["a", 1, null, "", "b"]}           | a b
			roles                     | {"roles": "a, b c"}                          | a b c
			roles                     | {"roles": {"a": true}}                       | ''
			realm.roles               | {"realm": {"roles": ["a"]}, "roles": ["b"]}  | a
			realm.roles               | {"realm": "roles"}                           | ''
			access.my.app.roles       | {"access": {"my.app": {"roles": ["a"]}}}     | a
			https://app.example/roles | {"https://app.example/roles": ["a"]}         | a
			""")
	@SuppressWarnings("unchecked")
	void readsWhatIssuersWriteAndWhatItWritesItself(String path, String claims, String roles) {
		RolesClaim claim = new RolesClaim(path);
		assertThat(String.join(" ", claim.read(JsonMapper.shared().readValue(claims, Map.class)))).isEqualTo(roles);
		assertThat(claim.read(claim.write(List.of("x", "y")))).containsExactly("x", "y");
	}

}
