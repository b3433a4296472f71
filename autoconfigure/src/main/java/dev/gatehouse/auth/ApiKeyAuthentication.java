package dev.gatehouse.auth;

import java.util.Collection;

import org.jspecify.annotations.Nullable;

import org.springframework.security.authentication.AbstractAuthenticationToken;
import org.springframework.security.core.GrantedAuthority;
import org.springframework.security.core.Transient;

/**
 * A request's valid API key. It holds no copy of the key and is never put in a session.
 */
@Transient
final class ApiKeyAuthentication extends AbstractAuthenticationToken {

	private static final long serialVersionUID = 1L;

	private final ApiKeyOwner owner;

	ApiKeyAuthentication(ApiKeyOwner owner, Collection<GrantedAuthority> authorities) {
		super(authorities);
		this.owner = owner;
		setAuthenticated(true);
	}

	@Override
	public String getName() {
		return this.owner.name();
	}

	@Override
	public ApiKeyOwner getPrincipal() {
		return this.owner;
	}

	@Override
	public @Nullable Object getCredentials() {
		return null;
	}

}
