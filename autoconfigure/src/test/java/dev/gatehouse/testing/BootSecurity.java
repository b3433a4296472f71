package dev.gatehouse.testing;

import org.springframework.boot.security.autoconfigure.SecurityAutoConfiguration;
import org.springframework.boot.security.autoconfigure.UserDetailsServiceAutoConfiguration;
import org.springframework.boot.security.autoconfigure.web.servlet.SecurityFilterAutoConfiguration;
import org.springframework.boot.security.autoconfigure.web.servlet.ServletWebSecurityAutoConfiguration;

/**
 * The auto-configuration that Spring Boot's security starter brings. An application with
 * {@code gatehouse.auth} settings does not start without it.
 */
public final class BootSecurity {

	private BootSecurity() {
	}

	public static Class<?>[] autoConfigurations() {
		return new Class<?>[] { SecurityAutoConfiguration.class, UserDetailsServiceAutoConfiguration.class,
				ServletWebSecurityAutoConfiguration.class, SecurityFilterAutoConfiguration.class };
	}

}
