package dev.gatehouse.auth;

import java.io.Serializable;
import java.util.Set;

import org.springframework.util.Assert;

/**
 * The user that an API key stands for, and the principal of a request that carries it.
 *
 * @param name the user's name
 * @param roles the roles that the key grants
 */
public record ApiKeyOwner(String name, Set<String> roles) implements Serializable {

	/**
	 * Create an owner.
	 * @param name the user's name, which must not be empty
	 * @param roles the roles that the key grants
	 */
	public ApiKeyOwner {
		Assert.hasText(name, "'name' must not be empty");
		roles = Set.copyOf(roles);
	}

}
