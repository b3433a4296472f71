package dev.gatehouse.session;

import jakarta.servlet.DispatcherType;

import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.core.env.Environment;

import dev.gatehouse.Stage;
import dev.gatehouse.internal.advice.Mode;
import dev.gatehouse.internal.settings.Settings;
import dev.gatehouse.internal.stage.ConditionalOnGatehouse;
import dev.gatehouse.internal.stage.GatehouseAutoConfiguration;
import dev.gatehouse.internal.stage.GatehouseRegistration;

/**
 * {@link EnableAutoConfiguration Auto-configuration} for the defaults of the server's
 * session cookie. Spring Session writes its own, and already has the same defaults.
 */
@AutoConfiguration(after = GatehouseAutoConfiguration.class)
@ConditionalOnGatehouse
@ConditionalOnBooleanProperty(name = "gatehouse.session.enabled", matchIfMissing = true)
@EnableConfigurationProperties(SessionCookieProperties.class)
public final class SessionCookieAutoConfiguration {

	SessionCookieAutoConfiguration() {
	}

	@Bean
	SessionCookieDefaults gatehouseSessionCookieDefaults(ApplicationContext context) {
		return new SessionCookieDefaults(cookieSettings(context.getEnvironment()), context);
	}

	@Bean
	GatehouseRegistration gatehouseSecureSessionRegistration(Environment environment) {
		GatehouseRegistration registration = new GatehouseRegistration("secure-session", new SecureSessionFilter(),
				Stage.PROXY.getOrder() + 2, DispatcherType.REQUEST, DispatcherType.ASYNC, DispatcherType.ERROR);
		registration.setEnabled(Mode.of(environment) == Mode.ENFORCE && !cookieSettings(environment).isSet("secure"));
		return registration;
	}

	private static Settings cookieSettings(Environment environment) {
		return new Settings(environment, "server.servlet.session.cookie");
	}

}
