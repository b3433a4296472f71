package dev.gatehouse.auth;

import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;

import org.springframework.security.core.Authentication;

import dev.gatehouse.auth.AuthProperties.Access;
import dev.gatehouse.internal.settings.Settings;

/**
 * Who may send the requests of one route.
 *
 * @param access whether a user is needed
 * @param anyRole the authorities of which the user needs one, if there are any
 * @param allRoles the authorities of which the user needs all
 * @param ofRoute false for the global rule
 */
record AccessRule(Access access, List<String> anyRole, List<String> allRoles, boolean ofRoute) {

	private static final List<String> GLOBAL_KEYS = List.of("jwt", "api-keys", "api-key-header", "api-key-cache");

	/**
	 * Compile a rule. Where a route contradicts the global settings its own word holds:
	 * its roles ask for a user, and its open access drops the global roles.
	 */
	static AccessRule of(AuthProperties properties, Settings settings, boolean ofRoute, Roles roles) {
		Predicate<String> said = (key) -> settings.isSet(key)
				&& (!ofRoute || settings.nameOf(key).startsWith("gatehouse.routes"));
		for (String key : GLOBAL_KEYS) {
			// Environment variables escape the check for misplaced keys.
			if (ofRoute && said.test(key)) {
				throw settings.invalidSecret(key, "A route cannot change this setting.",
						"Move it to gatehouse.auth." + key + ".");
			}
		}
		boolean open = said.test("access") && properties.access() != Access.AUTHENTICATED;
		Map<String, List<String>> lists = new TreeMap<>(
				Map.of("any-role", properties.anyRole(), "all-roles", properties.allRoles()));
		lists.keySet().removeIf(said.negate());
		lists.forEach((key, names) -> {
			if (names.stream().anyMatch(String::isBlank)) {
				throw settings.invalid(key, "A role's name is empty.", "Remove it, or name the role.");
			}
			if (open && !names.isEmpty()) {
				throw settings.invalid(key,
						"Access is " + name(properties.access()) + ", so roles would not be checked.",
						"Remove either the roles or " + settings.nameOf("access") + ".");
			}
			if (ofRoute && names.isEmpty() && !said.test("access")) {
				throw settings.invalid(key, "The list is empty, which would let any user pass.",
						"Name the roles, or set access to authenticated on this route if any user may pass.");
			}
		});
		if (open) {
			return new AccessRule(properties.access(), List.of(), List.of(), ofRoute);
		}
		return new AccessRule((ofRoute && !lists.isEmpty()) ? Access.AUTHENTICATED : properties.access(),
				authorities(properties.anyRole(), roles), authorities(properties.allRoles(), roles), ofRoute);
	}

	private static List<String> authorities(List<String> names, Roles roles) {
		return names.stream().map(String::strip).map(roles::authority).toList();
	}

	private static String name(Access access) {
		return access.name().toLowerCase(Locale.ROOT);
	}

	boolean needsUser() {
		return this.access == Access.AUTHENTICATED;
	}

	boolean admits(Authentication user, Roles roles) {
		if (this.anyRole.isEmpty() && this.allRoles.isEmpty()) {
			return true;
		}
		Set<String> held = roles.heldBy(user);
		return held.containsAll(this.allRoles) && (this.anyRole.isEmpty() || !Collections.disjoint(held, this.anyRole));
	}

	Map<String, Object> describe() {
		return Map.of("access", name(this.access), "anyRole", this.anyRole, "allRoles", this.allRoles);
	}

	@Override
	public String toString() {
		return name(this.access);
	}

}
