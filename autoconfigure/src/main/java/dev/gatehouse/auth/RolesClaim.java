package dev.gatehouse.auth;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import org.springframework.util.StringUtils;

import dev.gatehouse.internal.settings.Settings;

/**
 * The place in a token where the roles are.
 *
 * @param path the claim's name, or names joined by dots
 */
record RolesClaim(String path) {

	static RolesClaim of(AuthProperties.Tokens properties, Settings settings) {
		String path = properties.rolesClaim().strip();
		if (Stream.of(path.split("\\.", -1)).anyMatch(String::isEmpty)) {
			throw settings.invalid("roles-claim", "This is not the name of a claim.",
					"Use a name such as roles, or realm_access.roles for a nested claim.");
		}
		return new RolesClaim(path);
	}

	List<String> read(Map<String, Object> claims) {
		Object value = find(claims, this.path);
		if (value instanceof String text) {
			return List.of(StringUtils.tokenizeToStringArray(text, " ,"));
		}
		List<String> roles = new ArrayList<>();
		if (value instanceof Collection<?> members) {
			for (Object member : members) {
				if (member instanceof String role && !role.isBlank()) {
					roles.add(role);
				}
			}
		}
		return roles;
	}

	/**
	 * A name may itself hold dots, as {@code https://app.example/roles} does.
	 */
	private static @Nullable Object find(Map<?, ?> claims, String path) {
		Object value = claims.get(path);
		for (int dot = path.indexOf('.'); value == null && dot >= 0; dot = path.indexOf('.', dot + 1)) {
			if (claims.get(path.substring(0, dot)) instanceof Map<?, ?> nested) {
				value = find(nested, path.substring(dot + 1));
			}
		}
		return value;
	}

	Map<String, Object> write(Collection<String> roles) {
		String[] names = this.path.contains(":") ? new String[] { this.path } : this.path.split("\\.");
		Map<String, Object> claim = Map.of(names[names.length - 1], List.copyOf(roles));
		for (int i = names.length - 2; i >= 0; i--) {
			claim = Map.of(names[i], claim);
		}
		return claim;
	}

}
