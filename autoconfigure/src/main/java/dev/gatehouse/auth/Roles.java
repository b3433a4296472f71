package dev.gatehouse.auth;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;

import org.springframework.context.ApplicationContext;
import org.springframework.security.access.hierarchicalroles.NullRoleHierarchy;
import org.springframework.security.access.hierarchicalroles.RoleHierarchy;
import org.springframework.security.config.core.GrantedAuthorityDefaults;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.GrantedAuthority;
import org.springframework.security.core.authority.AuthorityUtils;
import org.springframework.security.core.authority.SimpleGrantedAuthority;

/**
 * Translates between roles and Spring Security's authorities, with the application's role
 * prefix and hierarchy.
 *
 * @param prefix what makes a role an authority
 * @param hierarchy the roles that a role implies
 */
record Roles(String prefix, RoleHierarchy hierarchy) {

	static Roles of(ApplicationContext context) {
		GrantedAuthorityDefaults defaults = context.getBeanProvider(GrantedAuthorityDefaults.class).getIfUnique();
		return new Roles((defaults != null) ? defaults.getRolePrefix() : "ROLE_",
				context.getBeanProvider(RoleHierarchy.class).getIfUnique(NullRoleHierarchy::new));
	}

	String authority(String role) {
		return role.startsWith(this.prefix) ? role : this.prefix + role;
	}

	List<GrantedAuthority> grant(Collection<String> roles) {
		List<GrantedAuthority> authorities = new ArrayList<>();
		for (String role : roles) {
			authorities.add(new SimpleGrantedAuthority(authority(role)));
		}
		return authorities;
	}

	Set<String> heldBy(Authentication user) {
		return AuthorityUtils.authorityListToSet(this.hierarchy.getReachableGrantedAuthorities(user.getAuthorities()));
	}

}
